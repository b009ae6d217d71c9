"""`osmt publish`: write the course as a static site."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from osmt.cli.terminal import notify


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", required=True, type=Path, metavar="FOLDER", help="where to write it"
    )
    add_lessons_option(parser)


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
    """Write the site, and return the line that says where it is."""
    from osmt.features.course import site

    add_lessons(options)
    written = site.publish(options.output)
    megabytes = sum(map(len, written.values())) / 1e6
    return (
        f"Wrote {len(written)} files, {megabytes:.1f} MB in all. Open {options.output / 'index.html'}, "
        "or copy the folder to any web server."
    )
