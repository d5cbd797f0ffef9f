"""Describes what a version offers to scripts and models, and finds what a later one has broken."""

import os
import re
import subprocess


def flags_of(python, checkout, tool=None):
    """The flags in the help of the command, or of one of its tools."""
    text = subprocess.run(
        [python, "-m", "topobathy", *filter(None, [tool]), "--help"],
        cwd=checkout,
        env={**os.environ, "COLUMNS": "100000", "NO_COLOR": "1"},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    return sorted(set(re.findall(r"(?m)(?:^  |, )(--[\w-]+)", text)))


def _parameter(algorithm, definition):
    kind = definition.type()
    found = {
        "type": kind,
        # QGIS's NULL equals None, and is not None.
        "default": None if definition.defaultValue() in (None,) else definition.defaultValue(),
        "optional": bool(definition.flags() & definition.Flag.FlagOptional),
    }
    if kind == "number":
        found["integer"] = definition.dataType() == definition.Type.Integer
        found["minimum"], found["maximum"] = definition.minimum(), definition.maximum()
    elif kind == "source":
        found["geometries"] = sorted(map(int, definition.dataTypes()))
    elif kind == "vectorDestination":
        found["geometry"] = int(definition.dataType())
    elif kind == "file":
        found["folder"] = definition.behavior() == definition.Behavior.Folder
    elif kind == "enum":
        # Processing knows only the labels, which may be reworded.
        names = [name for name, _ in algorithm.tool.parameter(definition.name()).choices]
        found["choices"] = names[: len(definition.options())]
    if definition.isDestination():
        found["by_default"] = definition.createByDefault()
    return found


def algorithms_of(provider):
    return {
        algorithm.id(): {
            "parameters": {p.name(): _parameter(algorithm, p) for p in algorithm.parameterDefinitions()},
            "outputs": {output.name(): output.type() for output in algorithm.outputDefinitions()},
        }
        for algorithm in provider.algorithms()
    }


_MAY_WIDEN = {
    "optional": lambda old, new: new or not old,
    "minimum": lambda old, new: new <= old,
    "maximum": lambda old, new: new >= old,
    "geometries": lambda old, new: set(old) <= set(new),
    "choices": lambda old, new: new[: len(old)] == old,
}


def _broken_parameters(released, current):
    for key, old in released.items():
        if key not in current:
            yield f"{key} is gone"
            continue
        for aspect, was in old.items():
            now = current[key].get(aspect)
            if now != was and not (now is not None and aspect in _MAY_WIDEN and _MAY_WIDEN[aspect](was, now)):
                yield f"{key}: {aspect} was {was!r} and is {now!r}"
    for key, new in current.items():
        if key not in released and not new["optional"]:
            yield f"{key} is new and required"


def broken(released, current):
    """One line for each change between two results of `algorithms_of` that could stop a script or a model."""
    lines = []
    for name, old in released.items():
        if name not in current:
            lines.append(f"{name} is gone")
            continue
        new = current[name]
        lines += [f"{name} {line}" for line in _broken_parameters(old["parameters"], new["parameters"])]
        lines += [
            f"{name} output {key} was {kind} and is {new['outputs'].get(key, 'gone')}"
            for key, kind in old["outputs"].items()
            if new["outputs"].get(key) != kind
        ]
    return lines
