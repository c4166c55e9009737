"""The project file. docs/file-format.md describes it."""

import json
import re
from itertools import chain
from typing import Any, Literal

import msgspec

from pollgui.basics import limits
from pollgui.basics.errors import Ambiguous, InputError, located, quoted
from pollgui.files import history_json
from pollgui.files.disk import PathLike, checked_path, read_bytes, write_bytes
from pollgui.files.encoding import decode
from pollgui.files.history_json import HistoryFile
from pollgui.files.json_errors import Repeated, explain, place_of
from pollgui.model.arguments import expect
from pollgui.model.declaration import FORMAT_VERSION, fields_in_use
from pollgui.model.families import CORES
from pollgui.model.fill_rate import Counted
from pollgui.model.lead_time import USUAL_SHARE
from pollgui.model.project import Project
from pollgui.model.system import System

SUFFIX = ".pollgui.json"
_DEEPEST = 20
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_FIRST_DISCIPLINES = ("exhaustive", "gated", "limited")
_DERIVED_KEY = "unit_seconds"  # It follows from the project's time unit.


class ProjectFile(
    msgspec.Struct, kw_only=True, forbid_unknown_fields=True, omit_defaults=True, frozen=True
):
    """A Pollgui project: one or more polling systems."""

    format: Literal["pollgui"]
    version: Literal[1, 2, 3]
    time_unit: str | None = None
    units: dict[str, str] = {}
    fill_rate: float = USUAL_SHARE
    fill_rate_of: Counted = "orders"
    currency: str | None = None
    scenarios: tuple[System, ...]
    history: HistoryFile | None = None


def load(path: PathLike) -> Project:
    """Read a project. Raises InputError, which names the place and the cause.

    Args:
        path: A project file of any version.

    Returns:
        The Project, whose `scenarios` can be analysed.

    >>> save(Project([line]), "line.pollgui.json")
    >>> load("line.pollgui.json").names
    ('Today',)
    """
    with located(str(checked_path(path))):
        if checked_path(path).suffix.lower() in _TABLE_ENDINGS and not _may_be_json(path):
            raise InputError("this is a table, and not a project; import it first")
        return from_bytes(read_bytes(path, limits.PROJECT_BYTES))


def _may_be_json(path: PathLike) -> bool:
    return b"{" in read_bytes(path, limits.DATA_BYTES)[:8]


def save(project: Project, path: PathLike) -> None:
    """Write a project atomically. Raises InputError, and leaves the old file, if it cannot.

    Args:
        project: What to write.
        path: The file, by custom ending in .pollgui.json.

    Returns:
        Nothing.

    >>> save(Project([line], "min"), "line.pollgui.json")
    """
    if isinstance(path, Project):
        raise InputError("the project comes first: save(project, path)")
    content = to_bytes(expect(project, Project, "project"))
    write_bytes(checked_path(path), content)


def title_of(file_name: str) -> str:
    return file_name.removesuffix(".json").removesuffix(".pollgui")


def from_bytes(content: bytes) -> Project:
    try:
        text = decode(content)
    except Ambiguous as error:
        raise InputError(f"{error}; save it as UTF-8") from None
    document = _parse(re.sub("\r\n?", "\n", text))
    _check_header(document)
    _check_sizes(document)
    try:
        file = msgspec.convert(document, ProjectFile)
    except msgspec.ValidationError as error:
        raise InputError(explain(str(error), document, ProjectFile)) from None
    except UnicodeError:
        raise InputError("a key or a name holds a broken Unicode escape") from None
    units = tuple(file.units.items())
    wanted = file.fill_rate, file.fill_rate_of
    history = history_json.from_file(file.history) if file.history else None
    return Project(file.scenarios, file.time_unit, units, *wanted, file.currency, history)


def to_bytes(project: Project) -> bytes:
    file = ProjectFile(
        format="pollgui",
        version=_version(project),
        time_unit=project.time_unit,
        units=dict(project.units),
        fill_rate=project.fill_rate,
        fill_rate_of=project.fill_rate_of,
        currency=project.currency,
        scenarios=project.scenarios,
        history=history_json.to_file(project.history) if project.history else None,
    )
    document = msgspec.to_builtins(file)
    # msgspec omits only the very object that is the default.
    for key, default in (("fill_rate", USUAL_SHARE), ("fill_rate_of", "orders")):
        if document.get(key) == default:
            del document[key]
    for scenario in document["scenarios"]:
        scenario.get("calendar", {}).pop(_DERIVED_KEY, None)
        for target in filter(None, (queue.get("target_lead_time") for queue in scenario["queues"])):
            if not target["on_the_clock"]:
                del target["on_the_clock"]
    content = (_layout(document, "") + "\n").encode()
    if len(content) > limits.PROJECT_BYTES:
        content = msgspec.json.encode(document)
    if len(content) > limits.PROJECT_BYTES:
        raise InputError("The project is larger than the limit of 50 MB; delete some scenarios")
    return content


def _version(project: Project) -> Any:
    """The oldest version that has every key in use, so that older releases open what they can."""
    has_pair_costs = any(c.cost is not None for s in project.scenarios for c in s.changeovers)
    has_dates = project.history or any(s.calendar and s.calendar.closed for s in project.scenarios)
    if project.fill_rate_of != "orders" or project.currency or has_pair_costs or has_dates:
        return 3
    version = 2 if project.units or project.fill_rate != USUAL_SHARE else 1
    for field, content in chain.from_iterable(map(fields_in_use, project.scenarios)):
        parts = content if isinstance(content, tuple) else (content,)
        has_new_family = any(getattr(part, "family", None) in CORES for part in parts)
        version = max(version, field.declared.version, 2 if has_new_family else 1)
        if field.key == "discipline" and content not in _FIRST_DISCIPLINES:
            version = max(version, 3)
    if any(q.limit and q.discipline == "gated" for s in project.scenarios for q in s.queues):
        return 3
    return version


def schema() -> dict[str, Any]:
    found = msgspec.json.schema(ProjectFile)
    del found["$defs"]["Calendar"]["properties"][_DERIVED_KEY]
    for definition in found["$defs"].values():  # The rest of a docstring is about Python.
        definition["description"] = definition.get("description", "").partition("\n\n")[0]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **found}


def _parse(text: str) -> object:
    if not text.strip():
        raise InputError("the file is empty")
    try:
        # A text editor of the DOS school ends a file with Ctrl+Z.
        return json.loads(text.rstrip("\x1a"), object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(
            f"line {error.lineno}, column {error.colno}: this is not valid JSON ({cause})"
        ) from None
    except RecursionError:
        raise InputError(f"line {_first_deep_line(text)}: brackets are nested too deeply") from None


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """JSON lets the last of two equal keys win; mark them instead, to be refused in place."""
    members = dict(pairs)
    if len(members) < len(pairs):
        members = {}
        for key, value in pairs:
            members[key] = Repeated() if key in members else value
    return members


def _integer(digits: str) -> float:
    return int(digits) if len(digits) < 19 else float(digits)


def _first_deep_line(text: str) -> int:
    depth = 0
    for token in re.finditer(r'"(?:[^"\\]|\\.)*+"|[][{}]', text):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(token[0], 0)
        if depth > _DEEPEST:
            return text.count("\n", 0, token.start()) + 1
    return 1


def _check_header(document: object) -> None:
    if not isinstance(document, dict) or (
        document.get("format") != "pollgui" and "scenarios" not in document
    ):
        raise InputError('this is not a Pollgui project: it has no "format": "pollgui"')
    version = document.get("version")
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise InputError(
            f"the project has format version {quoted(version)} and needs a newer Pollgui; "
            f"this one reads up to version {FORMAT_VERSION}"
        )


def _check_sizes(document: Any) -> None:
    """Refuse an oversized project before any time goes into its values."""
    scenarios = document.get("scenarios")
    if isinstance(scenarios, list):
        limits.check_count(len(scenarios), limits.SCENARIOS, "scenarios")
        for index, scenario in enumerate(scenarios):
            if isinstance(scenario, dict) and isinstance(scenario.get("queues"), list):
                with located(place_of(["scenarios", index], document)):
                    limits.check_count(len(scenario["queues"]), limits.QUEUES, "queues")


def _layout(value: Any, indent: str) -> str:
    """JSON with each time, each shift and each list of plain values, on one line."""
    inner = indent + "  "
    if isinstance(value, dict):
        if not value.keys() & {"mean", "days"}:
            members = (
                f"{inner}{json.dumps(k)}: {_layout(item, inner)}" for k, item in value.items()
            )
            return "{\n" + ",\n".join(members) + f"\n{indent}}}"
        value = {key: value[key] for key in ("days", "from", "to") if key in value} | value
    elif isinstance(value, list | tuple) and value and isinstance(value[0], dict | tuple):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
