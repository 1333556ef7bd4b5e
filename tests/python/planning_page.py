"""Uses the page of `pathfront serve` in Chromium, with the pointer and the keyboard."""

import re
from pathlib import Path

from playwright.sync_api import Locator, Page, expect

PATIENCE = 120_000  # Milliseconds. Tests wait for states, so this only ends one that hangs.
expect.set_options(timeout=PATIENCE)

Place = tuple[float, float]


def numbers_in(text: str) -> list[float]:
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?", text)]


class PlanningPage:
    """Collects in `faults` the script errors, refused loads and injected markup that it meets."""

    def __init__(self, page: Page, link: str, folder: Path) -> None:
        self.page, self.folder, self.faults = page, folder, []
        self.mouse, self.keyboard = page.mouse, page.keyboard
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("console", lambda line: "Policy" in line.text and self.faults.append(line.text))
        page.goto(link)
        self.wait_for("empty")

    def __call__(self, selector: str) -> Locator:
        return self.page.locator(selector)

    def wait_for(self, state: str = "current") -> None:
        """Waits until nothing is under way, and then requires the state."""
        expect(self("body")).to_have_attribute("data-state", re.compile("empty|current|refused"))
        assert self("body").get_attribute("data-state") == state, self("#result").inner_text()

    def centre_of(self, selector: str) -> tuple[float, float]:
        box = self(selector).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def readout_at(self, x: float, y: float) -> list[float]:
        self.mouse.move(x, y)
        return numbers_in(self("#map-readout").inner_text())

    def pixel_of(self, place: Place) -> tuple[float, float]:
        """From the readout at two pixels, since a small map is as good as linear."""
        x, y = map(round, self.centre_of("#map"))
        here, there = self.readout_at(x, y), self.readout_at(x + 100, y + 100)
        down, across = (100 * (place[i] - here[i]) / (there[i] - here[i]) for i in (0, 1))
        return x + across, y + down

    def click_at(self, *places: Place) -> None:
        for pixel in [self.pixel_of(place) for place in places]:
            self.mouse.click(*pixel)

    def pick_up(self, handle: str, to: Place) -> None:
        """Drags a handle, and keeps the button down."""
        target = self.pixel_of(to)
        self.mouse.move(*self.centre_of(f"#map [aria-label='{handle}']"))
        self.mouse.down()
        self.mouse.move(*target, steps=4)

    def value(self, field: str) -> list[float]:
        return numbers_in(self(f"#{field}").input_value())

    def enter(self, **fields: str) -> None:
        for field, text in fields.items():
            self(f"#{field.replace('__', '-')}").fill(text)

    def choose_file(self, button: str, file: Path) -> None:
        with self.page.expect_file_chooser() as dialogue:
            self(button).click()
        dialogue.value.set_files(file)

    def drop(self, file: Path, area: str) -> None:
        """Drags a file in from outside the browser, onto one of the areas that then appear."""
        session = self.page.context.new_cdp_session(self.page)
        data = {"items": [], "files": [str(file)], "dragOperationsMask": 1}

        def send(selector: str, *kinds: str) -> None:
            x, y = self.centre_of(selector)
            for kind in kinds:
                session.send(
                    "Input.dispatchDragEvent", {"type": kind, "x": x, "y": y, "data": data}
                )

        send("#map", "dragEnter", "dragOver")
        expect(self("#drop")).to_be_visible()
        send(f"#drop [data-kind={area}]", "dragOver", "dragOver", "drop")
        expect(self("#drop")).to_be_hidden()

    def download(self, button: str | None) -> Path:
        """Clicks a button, or without one presses Enter."""
        with self.page.expect_download() as started:
            self(button).click() if button else self.keyboard.press("Enter")
        file = self.folder / started.value.suggested_filename
        started.value.save_as(file)
        return file

    def tab_to(self, selector: str, key: str = "Tab") -> None:
        for _ in range(80):
            if self(f"{selector}:focus").count():
                return
            self.keyboard.press(key)
        raise AssertionError(f"{key} never reaches {selector}")

    def picked(self) -> int:
        """The index of the route, which the map, the profile and the front must agree on."""
        views = ["#map", "#profile", "#front"]
        (name,) = {self(f"{view} [data-picked]").get_attribute("data-picked") for view in views}
        return int(name.split("/")[1])
