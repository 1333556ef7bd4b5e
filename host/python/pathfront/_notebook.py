"""HTML for notebooks. Whatever is not markup of this module is escaped."""

from collections.abc import Iterable, Sequence
from html import escape


def paragraph(text: str) -> str:
    # Notebooks would otherwise take dollar signs in users' names for mathematics.
    return f'<p class="tex2jax_ignore mathjax_ignore">{escape(text)}</p>'


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        texts = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    )


def framed(page: str) -> str:
    """A whole page, whose scripts can reach neither the notebook nor its server."""
    source = escape(page).encode("ascii", "xmlcharrefreplace").decode()
    return (
        '<iframe title="Report" sandbox="allow-scripts allow-downloads" '
        f'style="width: 100%; height: 760px; border: 0" srcdoc="{source}"></iframe>'
    )
