"""Runs quoin edit, and works its page as a user would."""

import re
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from selenium.webdriver import ActionChains, Chrome
from selenium.webdriver.support.wait import WebDriverWait

from bench.harness import PROGRAM


@contextmanager
def editing(*arguments: object) -> Iterator[str]:
    """Gives the editor's address."""
    command = [str(PROGRAM), "edit", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            yield re.findall(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0


class Editor:
    def __init__(self, browser: Chrome, address: str) -> None:
        self.browser = browser
        browser.get(address)

    def value(self, expression: str) -> Any:
        return self.browser.execute_script(f"return {expression}")

    def wait(self) -> None:
        is_busy = "document.body.ariaBusy === 'true'"
        WebDriverWait(self.browser, 120, 0.01).until(lambda _: not self.value(is_busy))

    def press(self, button: str) -> None:
        self.browser.find_element("id", button).click()
        self.wait()

    def point_at(self, x: float, y: float) -> ActionChains:
        lens = "stages[0].lens()"
        offset = f"[{lens}.x({x}) - {lens}.width / 2, {lens}.y({y}) - {lens}.height / 2]"
        canvas = self.browser.find_element("css selector", "canvas")
        actions = ActionChains(self.browser, duration=0)
        return actions.move_to_element_with_offset(canvas, *map(round, self.value(offset)))

    def middle_of(self, block: int) -> tuple[float, float]:
        left, bottom, right, top = self.value(f"current.boxes[{block}]")
        return (left + right) / 2, (bottom + top) / 2

    def drag(self, block: int, x: float, y: float) -> None:
        """Takes a block's middle there, and holds it."""
        self.point_at(*self.middle_of(block)).click_and_hold().perform()
        self.point_at(x, y).perform()

    def drop(self) -> None:
        ActionChains(self.browser, duration=0).release().perform()
        self.wait()
