"""Views of a stored run. Matplotlib and Jinja2 load only when a page is wanted."""

from pathlib import Path

from drawcheck.run import Record


def write_report(run: Record, folder: Path) -> Path:
    """Write `result.json`, `index.html` and its pages into `folder`, and return the index."""
    from drawcheck.report.folder import INDEX, publish
    from drawcheck.report.pages import pages

    publish(folder, run, pages(run))
    return folder / INDEX


def notebook_view(entry: Record) -> str:
    """One result's summary and main plot, as a piece of HTML that styles nothing around it."""
    from drawcheck.report.pages import notebook

    return notebook(entry)
