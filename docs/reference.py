"""Print reference.md: the public names with their signatures and docstrings. `make reference`."""

import re
import sys
import textwrap
from pathlib import Path

import griffe
import griffe2md

ROOT = Path(__file__).parent.parent
MODULES = ("qbfpre", "qbfpre.plugin", "qbfpre.bench")
WIDTH = 100
HEAD = """# Reference

`make reference` generates this page from the docstrings. [The library](library.md) has examples.
A `File` is a path, `"-"`, or an open binary file. `**overrides` are the fields of `Options`.
"""
CONFIG: griffe2md.ConfigDict = {
    "heading_level": 3,
    "filters": ["!^_"],
    "members_order": "source",
    "group_by_category": False,
    "show_object_full_path": False,
    "show_root_full_path": False,
    "show_root_members_full_path": False,
    "show_signature_annotations": True,
    "summary": False,
    "line_length": WIDTH,
}


def page() -> str:
    package = griffe.load(
        "qbfpre",
        search_paths=[ROOT],
        extensions=griffe.load_extensions("griffe_sphinx"),  # for the `#:` comments of fields
        allow_inspection=False,
        resolve_aliases=True,
    )
    parts = [HEAD]
    for name in MODULES:
        module = package.modules_collection[name]
        parts += [f"## `{name}`", module.docstring.value]
        parts += (entry(module[str(each)]) for each in module.exports if each != "__version__")
    return "\n\n".join(part.strip() for part in parts) + "\n"


def entry(member: griffe.Alias) -> str:
    """A class's fields become one list, and those of a dataclass have defaults in its signature."""
    inner = member.members.values() if member.is_class else ()
    fields = [each for each in inner if each.is_attribute and not each.name.startswith("_")]
    skipped = [f"!^{each.name}$" for each in fields]
    config: griffe2md.ConfigDict = {**CONFIG, "filters": ["!^_", *skipped]}
    text = griffe2md.render_object_docs(member, config, format_md=True)
    head, heading, methods = text.partition("\n#### ")
    listed = "".join(map(field, fields))
    return tidy(f"{head}\n{listed}{heading}{methods}" if listed else text)


def field(attribute: griffe.Attribute) -> str:
    kind = f": {attribute.annotation}" if attribute.annotation else ""
    text = " ".join(attribute.docstring.value.split()) if attribute.docstring else ""
    return f"- `{attribute.name}{kind}`{' – ' if text else ''}{text}\n"


def tidy(text: str) -> str:
    """Wrap signatures, which are no samples to run, and drop links that only MkDocs resolves."""

    def wrapped(block: re.Match[str]) -> str:
        parameters = re.sub(r",\0(?=\*|\w+:)", ", ", block[1].replace(" ", "\0"))
        lines = textwrap.fill(parameters, WIDTH, subsequent_indent="    ", break_long_words=False)
        return "```py\n" + lines.replace("\0", " ") + "\n```"

    text = re.sub(r"```python\n(.*?)\n```", wrapped, text, flags=re.DOTALL)
    return re.sub(r"\[(\w+)\]\(#[\w.]+\)", r"\1", text)


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
