"""A browser for testing and timing the viewer."""

import shutil

from selenium.webdriver import Chrome, ChromeOptions, ChromeService


def headless_chromium() -> Chrome:
    """Debian's, with only loopback. Naming the driver keeps Selenium from fetching one."""
    driver = shutil.which("chromedriver")
    if driver is None:
        raise FileNotFoundError("chromedriver is not installed; scripts/test installs it")
    options = ChromeOptions()
    for flag in (
        "--headless",
        "--no-sandbox",  # it cannot start as root otherwise
        "--disable-dev-shm-usage",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--window-size=1400,950",
    ):
        options.add_argument(flag)
    return Chrome(options, ChromeService(driver))
