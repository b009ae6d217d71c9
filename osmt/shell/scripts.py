"""“Show as Python” for a view of an instance."""

from collections.abc import Sequence

from osmt.model.instance import Instance
from osmt.shell import as_python, elements


def show_as_python(instance: Instance, view: str, lines: Sequence[str]) -> None:
    """Draw the button that shows a script, in which these lines follow the definition of `instance`."""
    file = f"{elements.file_name(instance.name)}.json"
    with elements.python(as_python.on_instance(instance, file, *lines), f"{instance.name} {view}"):
        if as_python.needs_file(instance):
            elements.instance_file(instance, "The instance, to keep beside it")
