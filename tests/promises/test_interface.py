"""Programs keep working: nothing in ``interface.txt`` may change or go.

After adding to the interface, run this file with Python to record the additions.
"""

import dataclasses
import importlib
import inspect
from pathlib import Path

import typer

from peakload.cli import load_app

RECORD = Path(__file__).with_name("interface.txt")
MODULES = ["clean", "datasets", "errors", "estimate", "ingest", "reports", "solve"]
REPORT = ["title", "findings", "warnings", "simulated", "accounts", "parameters", "tables", "write"]
REPORT += ["figures"]


def describe_call(name, function):
    """One line for the required arguments, so that a new one shows, and one for each argument."""
    every = inspect.signature(function).parameters.values()
    parameters = [p for p in every if p.name != "self" and not p.name.startswith("_")]
    yield f"{name} requires ({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for position, each in enumerate(parameters):
        place = "keyword" if each.kind is each.KEYWORD_ONLY else f"position {position}"
        yield f"{name}({each.name}) {place}" + (
            "" if each.default is each.empty else f" = {each.default!r}"
        )
    if inspect.isfunction(function):
        result = function.__annotations__.get("return")
        result = inspect.unwrap(function).__globals__.get(result, result)  # a name in quotes
        if dataclasses.is_dataclass(result):
            yield f"{name} returns {result.__name__}"
            yield from describe_members(result) if result.__name__ != name.split(".")[0] else ()


def describe_members(cls):
    fields = (
        [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    ours = [each for each in cls.__mro__ if each.__module__.startswith("peakload.")]
    members = [name for each in ours for name in vars(each)]
    names = REPORT if cls.__name__ == "Report" else [*fields, *members]
    for name in (name for name in names if not name.startswith("_")):
        yield f"{cls.__name__}.{name}"
        member = getattr(cls, name, None)
        if inspect.isfunction(member):
            yield from describe_call(f"{cls.__name__}.{name}", member)


def describe_library():
    for module in (importlib.import_module(f"peakload.{name}") for name in MODULES):
        for name in module.__all__:
            item = getattr(module, name)
            yield f"{module.__name__}.{name}"
            if inspect.isclass(item):
                yield from describe_members(item)
            if inspect.isfunction(item) or (hasattr(item, "__post_init__") and name != "Report"):
                yield from describe_call(name, item)


def commands(command=None, name="peakload"):
    command = command or typer.main.get_command(load_app())
    yield name, command
    for word, each in getattr(command, "commands", {}).items():
        yield from commands(each, f"{name} {word}")


def describe_commands():
    for name, command in commands():
        yield f"{name} requires ({', '.join(p.opts[0] for p in command.params if p.required)})"
        for flag in command.params:
            words = "/".join(flag.opts + flag.secondary_opts) + (" ..." if flag.multiple else "")
            yield f"{name} {words} = {flag.default}"


def current():
    return {*describe_library(), *describe_commands()}


def promised():
    return set(RECORD.read_text("utf-8").splitlines())


def test_nothing_promised_has_changed():
    assert sorted(promised() - current()) == []


def test_additions_are_recorded():
    assert sorted(current() - promised()) == []


def test_every_result_has_warnings():
    returned = {line.rpartition(" returns ")[2] for line in current() if " returns " in line}
    results = returned - {"AuctionMarket", "CournotModel", "EntryMarket", "RegressionTable"}
    assert {f"{name}.warnings" for name in results} <= current()


def test_every_command_explains_its_flags_and_gives_an_example():
    for name, command in commands():
        assert command.help and "Example" in command.epilog and "peakload" in command.epilog, name
        assert all(flag.help for flag in command.params), name


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(current() | promised())), "utf-8")
