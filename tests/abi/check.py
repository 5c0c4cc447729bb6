#!/usr/bin/env python3
"""Fail if the shared libraries differ from their descriptions here by anything but an addition."""

import argparse
import copy
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

HERE = Path(__file__).resolve().parent
LIBRARIES = ["lib/libmpreform", "lib/solvers/glpk/libmpreform-glpk"]
# The bits of abidiff's exit status that say it failed, and not that it found a change.
ABIDIFF_FAILED = 3


def build(source: Path, folder: Path) -> None:
    if not (folder / "build.ninja").exists():
        # Some enums are passed as plain integers, and would otherwise go undescribed.
        switches = ["--buildtype=debug", "-Dc_args=-fno-eliminate-unused-debug-types"]
        switches += ["-Dglpk=enabled", "-Dtests=disabled"]
        setup: list[str | Path] = ["meson", "setup", folder, source, *switches]
        subprocess.run(setup, check=True, stdout=subprocess.DEVNULL)
    names = [f"{Path(library).name[3:]}:shared_library" for library in LIBRARIES]
    subprocess.run(
        ["meson", "compile", "-C", folder, *names], check=True, stdout=subprocess.DEVNULL
    )


def keep_public(corpus: Element, headers: str) -> None:
    """Leaves the exported functions, the enums of the headers, and the types that they reach."""
    for struct in corpus.iter("class-decl"):
        if not re.search(rf"struct {struct.attrib['name']} {{", headers):
            del struct[:]
            struct.attrib.pop("size-in-bits", None)
            struct.set("is-declaration-only", "yes")
    items = [item for unit in corpus.iter("abi-instr") for item in unit]
    types = {item.attrib["id"]: item for item in reversed(items) if "id" in item.attrib}
    waiting = [item for item in items if "elf-symbol-id" in item.attrib]
    for item in types.values():
        if item.tag == "enum-decl" and item[-1].get("name", "").startswith("MPR_"):
            waiting.append(item)
    kept: dict[str, Element] = {}
    while waiting:
        item = waiting.pop()
        key = item.get("id") or item.attrib["name"]
        if key not in kept:
            kept[key] = item
            item.attrib.pop("is-non-reachable", None)
            for part in item.iter():
                links = (part.get("type-id"), part.get("naming-typedef-id"))
                waiting += [types[link] for link in links if link]
    for unit in corpus.findall("abi-instr"):
        corpus.remove(unit)
    corpus.attrib.pop("tracking-non-reachable-types", None)
    unit = ElementTree.SubElement(corpus, "abi-instr", {"address-size": "64", "path": "public"})
    unit.extend(
        sorted(kept.values(), key=lambda item: (item.tag, item.get("name") or item.attrib["id"]))
    )


def describe(library: Path, headers: Path) -> Element:
    switches = ["--load-all-types", "--drop-undefined-syms", "--no-show-locs", "--no-corpus-path"]
    switches += ["--no-comp-dir-path", "--no-elf-needed", "--type-id-style", "hash"]
    done = subprocess.run(["abidw", *switches, library], check=True, capture_output=True)
    corpus = ElementTree.fromstring(done.stdout)
    keep_public(corpus, "".join(path.read_text() for path in headers.glob("*.h")))
    return corpus


def without_appended_members(new: Element, old: Element) -> Element:
    """A member is appended if it lies beyond the old size. One in the old padding is not, since
    an old caller's `size` covers it."""
    sizes = {struct.get("name"): struct.get("size-in-bits") for struct in old.iter("class-decl")}
    trimmed = copy.deepcopy(new)
    for struct in trimmed.iter("class-decl"):
        size = sizes.get(struct.get("name"))
        appended = [
            m for m in struct if size and int(m.attrib["layout-offset-in-bits"]) >= int(size)
        ]
        if size and appended:
            del struct[-len(appended) :]
            struct.set("size-in-bits", size)
    return trimmed


def changed_numbers(new: Element, old: Element) -> list[str]:
    """abidiff passes over the enums that no function names."""
    now = {item.get("name"): item.get("value") for item in new.iter("enumerator")}
    return [
        f"{item.get('name')} was {item.get('value')}, and is {now.get(item.get('name'), 'gone')}"
        for item in old.iter("enumerator")
        if now.get(item.get("name")) != item.get("value")
    ]


def write(corpus: Element, path: Path) -> None:
    ElementTree.indent(corpus, space=" ")
    # libabigail knows its files by their first line, which has single quotes.
    path.write_text(ElementTree.tostring(corpus, encoding="unicode").replace('"', "'") + "\n")


def breaks(new: Element, described: Path) -> list[str]:
    old = ElementTree.parse(described).getroot()
    with tempfile.TemporaryDirectory() as folder:
        trimmed = Path(folder, "new.abi")
        write(without_appended_members(new, old), trimmed)
        switches = ["--no-added-syms", "--no-default-suppression"]
        done = subprocess.run(
            ["abidiff", *switches, described, trimmed], capture_output=True, text=True
        )
    if done.returncode & ABIDIFF_FAILED:
        sys.exit(f"abidiff failed: {done.stderr}")
    return changed_numbers(new, old) + ([done.stdout] if done.returncode else [])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--update", action="store_true", help="then record the additions")
    parser.add_argument("--source", type=Path, default=HERE.parents[1], help="the tree to check")
    args = parser.parse_args()
    if platform.machine() != "x86_64":
        print("Skipped: the descriptions are those of x86-64.")
        return
    folder = args.source / "build" / "abi"
    build(args.source, folder)
    for library in LIBRARIES:
        new = describe(folder / f"{library}.so", args.source / "include" / "mpreform")
        described = HERE / f"{Path(library).name}.abi"
        if found := breaks(new, described):
            sys.exit("\n".join([f"{described.name} no longer holds:", *found]))
        if args.update:
            write(new, described)


if __name__ == "__main__":
    main()
