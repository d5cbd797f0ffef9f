"""`update` brings i18n/*.ts in line with the source; `compile` makes the .qm files that QGIS loads."""

from __future__ import annotations

import ast
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
LANGUAGES = ("fr", "es")
# Where text for the user is passed: the function's name and the position of the argument.
CALLS = {
    "tr": 0,
    "stage": 0,
    "map": 0,
    "apart": 0,
    "judge": 1,
    "_judge": 1,
    "skip": 1,
    "Evidence": 1,
    "Row": 1,
}
# Test names that the engine puts together.
COMPOSED = (
    *(
        f"{figure}, {surface}"
        for figure in ("NVA RMSE", "VVA RMSE", "NVA at 95%", "VVA 95th percentile", "BVA at 95%")
        for surface in ("cloud", "DEM")
    ),
    "Water surface",
    "NVA points",
    "VVA points",
    "Smooth-surface repeatability, RMSDz",
    "Overlap consistency, RMSDz",
)


def _literals() -> Iterator[str]:
    for folder in ("plugin", "processing_provider", "ui", "topobathy"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                position = (
                    CALLS.get(ast.unparse(node.func).split(".")[-1]) if isinstance(node, ast.Call) else None
                )
                if (
                    position is not None
                    and len(node.args) > position
                    and isinstance(node.args[position], ast.Constant)
                ):
                    yield node.args[position].value


def source_strings() -> list[str]:
    from topobathy.interface import catalog, review_tools, styles, summary
    from topobathy.report import files
    from topobathy.tools import survey

    texts = [
        *_literals(),
        *COMPOSED,
        *catalog.GROUPS.values(),
        *(step.test for step, _ in survey.STEPS if step.test),
        *(test[1] for test in files.TESTS),
    ]
    texts += [parameter.label for parameter in review_tools.LAYERS.parameters]
    texts += [summary.PASS, summary.FAIL, summary.REVIEW, summary.REPORTED, summary.NOT_TESTED]
    texts += [label for rules in styles.named_rules().values() for _, label, _ in rules]
    for tool in (*catalog.TOOLS, catalog.INSTALLENGINE):
        texts += [tool.label, tool.help, *(result.label for result in tool.results)]
        for parameter in tool.parameters:
            texts += [
                parameter.label,
                parameter.help,
                *(label for name, label in parameter.choices if name != label),
            ]
    return sorted(set(texts) - {""})


def translations_in(language: str) -> dict[str, str]:
    path = ROOT / "i18n" / f"topobathy_{language}.ts"
    messages = ElementTree.parse(path).iter("message") if path.exists() else ()
    return {message.findtext("source", ""): message.findtext("translation", "") for message in messages}


def update(language: str, known: dict[str, str]) -> None:
    root = ElementTree.Element("TS", version="2.1", language=language)
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = "Topobathy"
    for text in source_strings():
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = text
        ElementTree.SubElement(
            message, "translation", {} if known.get(text) else {"type": "unfinished"}
        ).text = known.get(text)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(
        ROOT / "i18n" / f"topobathy_{language}.ts", "utf-8", xml_declaration=True
    )


if __name__ == "__main__":
    for code in LANGUAGES:
        if sys.argv[1] == "update":
            update(code, translations_in(code))
        else:
            lrelease = shutil.which("lrelease", path="/usr/lib/qt5/bin:/usr/lib/qt6/bin") or "lrelease"
            subprocess.run([lrelease, "-silent", str(ROOT / "i18n" / f"topobathy_{code}.ts")], check=True)
