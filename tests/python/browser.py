"""Runs pathfront, and opens the pages that it writes in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import pytest

PROGRAM = os.environ.get("PATHFRONT_PROGRAM", "")
CHROMIUM = shutil.which("chromium") or ""

needs_browser = pytest.mark.skipif(
    not (PROGRAM and CHROMIUM), reason="needs chromium and PATHFRONT_PROGRAM"
)

HOSTILE = "</script><!--<script><img id=injected src=x>\"'&amp;"

WATCHER = """<script>
const faults = [];
addEventListener('error', (event) => faults.push(event.message ?? 'a failed load'), true);
addEventListener('securitypolicyviolation', (event) => faults.push(event.blockedURI));
console.error = (...words) => faults.push(words.join(' '));
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((node) => node.textContent);
function click(node) {
  const {x, y, width, height} = node.getBoundingClientRect();
  node.dispatchEvent(
      new MouseEvent('click', {bubbles: true, clientX: x + width / 2, clientY: y + height / 2}));
}
</script>"""

REPORTER = """<script>
addEventListener('load', () => {
  let value = null;
  try {
    value = (() => { SCRIPT })();
  } catch (error) {
    faults.push(error.stack);
  }
  for (const node of all('[src], [href], link, iframe, #injected')) faults.push(node.outerHTML);
  for (const node of all('svg')) if (/NaN|Infinity/.test(node.outerHTML)) faults.push('NaN');
  document.body.removeAttribute('class');
  document.body.replaceChildren(JSON.stringify({value, faults}));
});
</script>"""


def write_report(folder: Path, *arguments: str) -> Path:
    """Runs a command of pathfront, and returns its report."""
    subprocess.run([PROGRAM, *arguments, "--out", str(folder)], check=True, timeout=120)
    return folder / "report.html"


def run_chromium(page: Path, task: str, *, webgl: bool = False) -> str:
    graphics = (
        ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        if webgl
        else ["--disable-gpu", "--disable-3d-apis"]
    )
    return subprocess.run(
        [
            CHROMIUM,
            "--headless",
            "--no-sandbox",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--window-size=1400,1000",
            f"--user-data-dir={page.parent / 'profile'}",
            *graphics,
            task,
            page.as_uri(),
        ],
        check=True,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    ).stdout


def printed_pages(report: Path) -> int:
    pdf = report.with_suffix(".pdf")
    run_chromium(report, f"--print-to-pdf={pdf}")
    return len(re.findall(rb"/Type /Page\b", pdf.read_bytes()))


def run_in_page(report: Path, script: str, *, webgl: bool = False) -> Any:
    """Returns what the body of a JavaScript function returns, once the page has loaded.

    Fails on a script error, a reference to another file, injected markup or a mark at NaN.
    """
    page = report.read_text(encoding="utf-8")
    assert not re.search(r"url\(|@import", page[: page.index("</style>")])
    watched = report.with_name("watched.html")
    watched.write_text(
        page.replace("<body>", "<body>" + WATCHER, 1) + REPORTER.replace("SCRIPT", script),
        encoding="utf-8",
    )
    dom = run_chromium(watched, "--dump-dom", webgl=webgl)
    outcome = json.loads(html.unescape(dom[dom.index("<body>") + 6 : dom.rindex("</body>")]))
    assert outcome["faults"] == []
    return outcome["value"]
