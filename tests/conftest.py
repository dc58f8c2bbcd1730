import signal

from support.shared import NO_REFERENCE_DATA

# A shell starts its background jobs with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    if count := sum(NO_REFERENCE_DATA in str(report.longrepr) for report in skipped):
        terminalreporter.write_line(f"{count} skipped: {NO_REFERENCE_DATA}", yellow=True)
