"""The example plants that come with Lotwise."""

from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parents[1]
FOLDER = _PACKAGE / "sample_data" if (_PACKAGE / "sample_data").is_dir() else _PACKAGE.parent / "sample_data"


class Sample(NamedTuple):
    name: str
    description: str
    path: Path


SAMPLES = (
    Sample(
        "Stool workshop",
        "4 items, 2 resources, 4 weeks. Small enough to check by hand.",
        FOLDER / "stool_workshop.xlsx",
    ),
    Sample(
        "Bicycle factory",
        "40 items, 6 resources, 16 weeks. A spring peak where overtime and carried setups both matter.",
        FOLDER / "bicycle_factory.xlsx",
    ),
    Sample(
        "Pump plant",
        "300 items, 12 resources, 20 weeks. Four BOM levels, bought-in parts and a maintenance week.",
        FOLDER / "pump_plant.xlsx",
    ),
    Sample(
        "Dairy",
        "18 items, 5 resources, 14 days. Washes between recipes, a choice of fillers, shelf lives and a cold store.",
        FOLDER / "dairy.xlsx",
    ),
    Sample(
        "Soap works",
        "15 items, 2 resources, 13 weeks. Holidays, a monthly forecast, kettle batches and purchases to chase.",
        FOLDER / "soap_works.xlsx",
    ),
)
