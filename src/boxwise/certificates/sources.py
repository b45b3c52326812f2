"""Each checker as one file, which a referee can copy out."""

import ast
import re
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_MAIN = 'if __name__ == "__main__":\n    sys.exit(main(sys.argv[1:]))\n'


def python_source() -> str:
    """The modules of `checker/`, each after those that it imports. They must share no name at their top level."""
    folder = _PACKAGE / "certificates" / "checker"
    imports: set[str] = set()
    sections: dict[str, str] = {}

    def join(name: str) -> None:
        text = (folder / f"{name}.py").read_text("utf-8")
        tree = ast.parse(text)
        heads = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
        for node in heads:
            if not (isinstance(node, ast.ImportFrom) and node.level):
                start = f"from {node.module} import" if isinstance(node, ast.ImportFrom) else "import"
                imports.update(f"{start} {ast.unparse(alias)}" for alias in node.names)
            elif node.module and node.module not in sections:
                join(node.module)
        title = "".join(f"# {line}".rstrip() + "\n" for line in (ast.get_docstring(tree) or "").splitlines())
        body = "\n".join(text.split("\n")[(heads or tree.body[:1])[-1].end_lineno :]).strip("\n")
        sections[name] = f"# {f' {name} ':-^118}\n{title}\n{body}\n"

    join("checking")
    summary = ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8")))
    ordered = sorted(imports, key=lambda line: (line.startswith("from"), line))
    return "\n\n".join([f'"""{summary}\n"""\n\n' + "\n".join(ordered) + "\n", *sections.values(), _MAIN])


def c_source() -> str:
    """checker.c, with its parts in the place of the lines that include them."""
    folder = _PACKAGE / "checker"
    if not folder.is_dir():  # a source tree has it beside the package
        folder = _PACKAGE.parent / "checker"
    text = re.sub(r"^// clang-format .*\n", "", (folder / "checker.c").read_text("utf-8"), flags=re.MULTILINE)
    return re.sub(r'^#include "(.*)"$', lambda part: (folder / part[1]).read_text("utf-8"), text, flags=re.MULTILINE)
