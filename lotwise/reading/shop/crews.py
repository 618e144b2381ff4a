"""Which resources hold a setup, and which crew sets each up."""

from typing import Any

from lotwise.data.findings import quoted
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.master_data import MasterData


def crew_fields(resources: MasterData) -> dict[str, Any]:
    flags, crews, index = resources.choices("holds_setup"), resources.choices("setup_crew"), resources.register.index
    for at, (name, flag, crew) in enumerate(zip(index, flags, crews, strict=True)):
        if flag and not is_word(flag, "yes") and not is_word(flag, "no"):
            message = f"{quoted(flag)} is neither yes nor no. Enter no for a pool of people, or leave it empty."
            resources.fault("holds_setup", resources.where(at, "holds_setup"), message)
        if crew and index.get(crew, at) == at:
            own = f"{quoted(name)} cannot be its own setup crew. Name another resource, or leave it empty."
            message = own if crew == name else resources.register.unknown(crew)
            resources.fault("setup_crew", resources.where(at, "setup_crew"), message)
    return {
        "holds_setup": [not (flag and is_word(flag, "no")) for flag in flags],
        "setup_crew": [-1 if crew == name else index.get(crew, -1) for name, crew in zip(index, crews, strict=True)],
    }
