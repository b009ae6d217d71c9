"""`osmt publish`: write the course as a static site, or as one HTML file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from osmt.cli.terminal import notify


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        type=Path,
        metavar="PATH",
        help="a folder for the site, or a name that ends in .html for one file",
    )
    add_lessons_option(parser)
    parser.add_argument(
        "--only", action="append", metavar="LESSON", help="repeatable; publish no lessons but these"
    )


def add_lessons_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--lessons", type=Path, metavar="FOLDER", help="lessons of your own, to add to the course"
    )


def add_lessons(options: Namespace) -> None:
    """Add the folder of lessons that --lessons names, if any, to the course."""
    if options.lessons:
        from osmt.features.course import parts  # which the other commands need not load

        notify(parts.add_lessons(options.lessons))


def publish(options: Namespace) -> str:
    """Write the course, and return the line that says where it is."""
    from osmt.features.course import site
    from osmt.features.course.lessons import choose_lessons

    add_lessons(options)
    course, output = choose_lessons(options.only or ()), options.output
    if output.suffix.lower() in (".html", ".htm") and not output.is_dir():
        megabytes = len(site.publish_page(output, course)) / 1e6
        return f"Wrote {output}, {megabytes:.1f} MB. It opens in a browser, with no network."
    written = site.publish(output, course)
    megabytes = sum(map(len, written.values())) / 1e6
    return (
        f"Wrote {len(written)} files, {megabytes:.1f} MB in all. Open {output / 'index.html'}, "
        "or copy the folder to any web server."
    )
