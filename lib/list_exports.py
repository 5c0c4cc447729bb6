#!/usr/bin/env python3
"""Write the module definition of a DLL, which exports what the headers mark with MPR_API.

    list_exports.py FILE HEADER...

So the headers need no dllexport and no dllimport, and serve a static link as they are.
"""

import re
import sys
from pathlib import Path


def main() -> None:
    definition, *headers = map(Path, sys.argv[1:])
    text = "".join(header.read_text(encoding="utf-8") for header in headers)
    names = sorted(re.findall(r"^MPR_API [^;(]*?(mpr_\w+)\(", text, re.MULTILINE))
    definition.write_text("EXPORTS\n" + "".join(f"    {name}\n" for name in names))


if __name__ == "__main__":
    main()
