"""A Tryton database in a SQLite file, served inside this process, with a calendar that the example turns."""

import os
import secrets
import subprocess
import sys
import warnings
from datetime import date
from pathlib import Path
from typing import Any

import proteus

MODULES = ("production_routing", "purchase", "sale", "stock_supply")


def create(folder: Path) -> None:
    """Makes `tryton.sqlite` in the folder, with Tryton's own administration command."""
    (folder / "tryton.sqlite").touch()
    password = folder / "password"
    password.write_text(secrets.token_urlsafe())
    admin = [sys.executable, str(Path(sys.executable).with_name("trytond-admin")), "--database", "tryton"]
    options = ["--email", "admin@example.com", "--activate-dependencies", "--update", *MODULES]
    subprocess.run(
        [*admin, *options], env=os.environ | _settings(folder) | {"TRYTONPASSFILE": str(password)}, check=True
    )
    password.unlink()


def connect(folder: Path) -> None:
    os.environ.update(_settings(folder))
    warnings.filterwarnings("ignore", "Missing target field")  # Tryton's remark on its own search for an address
    proteus.config.set_trytond("sqlite:///tryton")


def set_today(day: date) -> None:
    """Tryton asks its model `ir.date` what day it is."""
    proteus.config.get_config().pool.get("ir.date").today = staticmethod(lambda timezone=None: day)


def log_in_again() -> None:
    """The user's company is part of every call's context."""
    config = proteus.config.get_config()
    config.set_context(proteus.Model.get("res.user").get_preferences(True, {}))


def find(model: str, **values: Any) -> list[Any]:
    return proteus.Model.get(model).find([(name, "=", value) for name, value in values.items()])


def new(model: str, **values: Any) -> Any:
    """An unsaved record, filled in field by field as in a form."""
    record = proteus.Model.get(model)()
    for name, value in values.items():
        setattr(record, name, value)
    return record


def saved(model: str, **values: Any) -> Any:
    record = new(model, **values)
    record.save()
    return record


def _settings(folder: Path) -> dict[str, str]:
    return {"TRYTOND_DATABASE__URI": "sqlite://", "TRYTOND_DATABASE__PATH": str(folder.resolve())}
