"""The store's tables, as the steps that lead from an empty file to the present version.

A released step never changes. A new version appends a step, which every older file then takes when it is opened.
"""

_VERSION_1 = (
    """CREATE TABLE data_sets (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL UNIQUE,
        model TEXT NOT NULL,
        revision INTEGER NOT NULL DEFAULT 1,
        saved REAL NOT NULL
    )""",
    """CREATE TABLE inputs (
        data_set_id INTEGER PRIMARY KEY REFERENCES data_sets ON DELETE CASCADE,
        content BLOB NOT NULL
    )""",
    """CREATE TABLE scenarios (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        data_set_id INTEGER NOT NULL REFERENCES data_sets ON DELETE CASCADE,
        name TEXT NOT NULL,
        is_base INTEGER NOT NULL,
        revision INTEGER NOT NULL DEFAULT 1,
        plan_id INTEGER REFERENCES runs ON DELETE SET NULL,
        changes TEXT NOT NULL,
        UNIQUE (data_set_id, name)
    )""",
    """CREATE TABLE runs (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        scenario_id INTEGER NOT NULL REFERENCES scenarios ON DELETE CASCADE,
        purpose TEXT NOT NULL,
        name TEXT NOT NULL,
        digest TEXT NOT NULL,
        model TEXT NOT NULL,
        method TEXT NOT NULL,
        time_limit REAL NOT NULL,
        resource TEXT NOT NULL,
        started REAL NOT NULL,
        state TEXT NOT NULL,
        error TEXT NOT NULL DEFAULT '',
        revision INTEGER NOT NULL DEFAULT 0,
        cost REAL,
        shortage REAL,
        status TEXT
    )""",
    "CREATE INDEX runs_of_scenario ON runs (scenario_id, purpose)",
    "CREATE TABLE problems (digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
    """CREATE TABLE results (
        run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
        percent REAL NOT NULL,
        digest TEXT NOT NULL REFERENCES problems,
        content BLOB NOT NULL
    )""",
    "CREATE INDEX results_of_run ON results (run_id)",
    "CREATE INDEX results_of_problem ON results (digest)",
    "CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
)

_VERSION_2 = (
    """CREATE TABLE releases (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        data_set_id INTEGER NOT NULL REFERENCES data_sets ON DELETE CASCADE,
        scenario TEXT NOT NULL,
        first_period TEXT NOT NULL,
        released REAL NOT NULL,
        cost REAL NOT NULL,
        lots INTEGER NOT NULL,
        problem BLOB NOT NULL,
        content BLOB NOT NULL
    )""",
    "ALTER TABLE scenarios ADD COLUMN kept INTEGER NOT NULL DEFAULT 1",
    "ALTER TABLE scenarios ADD COLUMN asked_in INTEGER REFERENCES scenarios ON DELETE SET NULL",
)

_VERSION_3 = ("ALTER TABLE runs ADD COLUMN overflow REAL NOT NULL DEFAULT 0",)

_VERSION_4 = (
    "ALTER TABLE inputs ADD COLUMN draft BLOB",
    """CREATE TABLE sources (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        data_set_id INTEGER REFERENCES data_sets ON DELETE CASCADE,
        revision INTEGER NOT NULL DEFAULT 0,
        reading TEXT NOT NULL,
        tables BLOB
    )""",
    """CREATE TABLE files (
        source_id INTEGER NOT NULL REFERENCES sources ON DELETE CASCADE,
        name TEXT NOT NULL,
        content BLOB NOT NULL,
        UNIQUE (source_id, name)
    )""",
    """CREATE TABLE played_weeks (
        scenario_id INTEGER PRIMARY KEY REFERENCES scenarios ON DELETE CASCADE,
        problem BLOB NOT NULL,
        content TEXT NOT NULL
    )""",
)

STEPS: tuple[tuple[str, ...], ...] = (_VERSION_1, _VERSION_2, _VERSION_3, _VERSION_4)
