"""The one table of sheets and columns. It drives reading, writing, the template and the editors."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

FORMAT_VERSION = 2  # the newest that we read
PREFIX = "PDP "  # before a name of version 2, where the planner has a namesake of their own
MAX_CARGOES = 5_000
MAX_SHIPS = 500
MAX_SITES = 1_000
MAX_SPANS = 5_000
LATEST_END = datetime(2200, 1, 1)  # of a span; no time could follow a planner's 31 December 9999


class Kind(StrEnum):
    """What a cell holds, and as which type in `Tables`."""

    NAME = "name"  # str: the row's own name
    TEXT = "text"  # str: a remark
    SHIP = "ship"  # str
    SITE = "site"  # str
    PLATFORM = "platform"  # str
    TERMINAL = "terminal"  # str
    SHIPS = "ships"  # tuple[str, ...]
    STOPS = "stops"  # tuple[Stop, ...]
    SITE_TYPE = "site type"  # "platform" or "terminal"
    NUMBER = "number"  # float, in the column's unit
    PERCENT = "percent"  # float, 0 to 100
    DP_LIMIT = "DP limit"  # as PERCENT, or the text "no"
    DISTANCE = "distance"  # as NUMBER, or the text "no"
    FLAG = "flag"  # True; a flag that is not set is a blank
    TIME = "time"  # datetime
    UNTIL = "until"  # datetime; a date alone means the end of that day


SITE_KINDS = (Kind.SITE, Kind.PLATFORM, Kind.TERMINAL)


class Unit(StrEnum):
    NONE = ""
    VOLUME = "m3"
    FUEL = "t/day"
    SPEED = "kn"
    HOURS = "h"
    DAYS = "days"
    FLOW = "m3/h"
    MILES = "nm"
    PERCENT = "%"
    PRICE = "per t"
    MONEY = "money"
    DEGREES = "degrees"


@dataclass(frozen=True, eq=False)
class Column:
    key: str
    name: str
    kind: Kind
    aliases: tuple[str, ...] = ()
    help: str = ""
    unit: Unit = Unit.NONE
    optional: bool = False  # the column may be missing, and its cells blank
    default: float | None = None  # what a blank stands for
    minimum: float | None = 0.0
    maximum: float = 1e12
    positive: bool = False
    whole: bool = False
    since: int = 1  # the format version that brought it
    derivable: bool = False  # it needs a value, but a blank or a missing column may be worked out
    inert: bool = False  # version 1 plans the same without it, unless it fills a blank

    @property
    def heading(self) -> str:
        shown = self.unit not in (Unit.NONE, Unit.MONEY, Unit.DEGREES) and not self.name.endswith("hours")
        return f"{self.name} ({self.unit})" if shown else self.name

    @property
    def spellings(self) -> tuple[str, ...]:
        names = (self.name, *self.aliases)
        return (*names, *(PREFIX + name for name in names if self.since > 1))

    @property
    def needs_value(self) -> bool:
        return not self.optional and self.default is None and self.kind is not Kind.FLAG


@dataclass(frozen=True, eq=False)
class Sheet:
    """A list with a row per record; or Settings, a row per column."""

    name: str
    aliases: tuple[str, ...]
    columns: tuple[Column, ...] = field(repr=False)
    noun: str = ""
    max_rows: int = 0

    @property
    def named(self) -> bool:
        """Whether the first column gives each row a name of its own."""
        return self.columns[0].key == "name"

    def column(self, key: str) -> Column:
        return {column.key: column for column in self.columns}[key]


@dataclass(frozen=True, eq=False)
class Matrix:
    """The rows of one list down, sites across. `cell` describes every cell."""

    name: str
    aliases: tuple[str, ...]
    down: Sheet
    cell: Column = field(repr=False)
    platforms_only: bool = False


def _coordinate(key: str, name: str, *aliases: str) -> Column:
    limit = 90 if key.endswith("latitude") else 180
    text = "Decimal degrees; south and west are negative."
    return Column(key, name, Kind.NUMBER, aliases, text, Unit.DEGREES, True, minimum=-limit, maximum=limit)


def _source(key: str, name: str, alias: str, unit: Unit, text: str) -> Column:
    """What blank cells of Demand are worked out from."""
    limit, flow = {Unit.FLOW: 1e6, Unit.HOURS: 8760, Unit.DAYS: 365}[unit], unit is Unit.FLOW
    return Column(
        key, name, Kind.NUMBER, (alias,), text, unit, True, maximum=limit, positive=flow, since=2, inert=True
    )


# fmt: off
FLEET = Sheet("Fleet", ("Frota",), noun="ship", max_rows=MAX_SHIPS, columns=(
    Column("name", "Ship", Kind.NAME, ("Navio",), "The ship's name."),
    Column("capacity", "Capacity", Kind.NUMBER, ("Capacidade",), "The most it can carry.",
           Unit.VOLUME, positive=True),
    Column("fuel_sailing", "Fuel sailing", Kind.NUMBER, ("Consumo navegando",), "Fuel burnt under way.",
           Unit.FUEL),
    Column("fuel_idle", "Fuel idle", Kind.NUMBER, ("Consumo parado",), "Fuel burnt at rest.", Unit.FUEL),
    Column("dp", "DP", Kind.FLAG, (), "yes if the ship has dynamic positioning."),
    Column("start_site", "Start site", Kind.SITE, ("Ponto inicial",),
           "Where it starts. Leave blank to give a start latitude and longitude.", optional=True),
    Column("available_from", "Available from", Kind.TIME, ("Disponível de",), "When it is free to sail."),
    Column("end_site", "End site", Kind.SITE, ("Ponto final",),
           "Where it must finish. Blank: at its last discharge.", optional=True),
    Column("available_until", "Available until", Kind.UNTIL, ("Disponível até",),
           "When it must have finished.", optional=True),
    Column("speed", "Speed", Kind.NUMBER, ("Velocidade",), "Blank: the speed in Settings.",
           Unit.SPEED, optional=True, minimum=0.1, maximum=100),
    _coordinate("start_latitude", "Start latitude", "Latitude inicial"),
    _coordinate("start_longitude", "Start longitude", "Longitude inicial"),
    _coordinate("end_latitude", "End latitude", "Latitude final"),
    _coordinate("end_longitude", "End longitude", "Longitude final"),
    Column("out_of_service", "Out of service", Kind.FLAG, ("Fora de serviço",),
           "yes if it carries nothing and sails nowhere.", optional=True),
    Column("frozen_stops", "Frozen stops", Kind.STOPS, ("Paradas congeladas",),
           "The stops its route must begin with, as in: load C1; discharge C1", optional=True),
    Column("frozen_until", "Frozen until", Kind.UNTIL, ("Congelado até",),
           "None of its other stops starts sooner.", optional=True),
    Column("just_loaded", "Just loaded", Kind.FLAG, ("Recém-carregado",),
           "yes if its last stop was a loading, so that a move to another is a platform change.",
           optional=True, since=2),
    Column("arriving", "Not yet berthed", Kind.FLAG, ("Ainda não atracado",),
           "yes if a stop at its start site still pays the berthing cost.", optional=True, since=2),
    Column("alongside", "Alongside", Kind.FLAG, ("Atracado",),
           "yes if it holds a berth at its start site until it is available.", optional=True, since=2),
))

DEMAND = Sheet("Demand", ("Demanda",), noun="cargo", max_rows=MAX_CARGOES, columns=(
    Column("name", "Cargo", Kind.NAME, ("Carga",), "The cargo's name."),
    Column("platform", "Platform", Kind.PLATFORM, ("Plataforma",), "Where it is loaded."),
    Column("terminal", "Terminal", Kind.TERMINAL, (), "Where it is discharged."),
    Column("volume", "Volume", Kind.NUMBER, ("Vol.",), "Carried whole, by one ship.",
           Unit.VOLUME, positive=True),
    Column("load_from", "Load from", Kind.TIME, ("Coleta de",), "The earliest start of loading."),
    Column("load_until", "Load until", Kind.UNTIL, ("Coleta até",), "The latest start of loading."),
    Column("load_hours", "Load hours", Kind.NUMBER, ("Horas de coleta",), "How long loading takes.",
           Unit.HOURS, maximum=8760, derivable=True),
    Column("discharge_from", "Discharge from", Kind.TIME, ("Entrega de",),
           "The earliest start of discharge.", derivable=True),
    Column("discharge_until", "Discharge until", Kind.UNTIL, ("Entrega até",),
           "The latest start of discharge.", derivable=True),
    Column("discharge_hours", "Discharge hours", Kind.NUMBER, ("Horas de entrega",),
           "How long discharge takes.", Unit.HOURS, maximum=8760, derivable=True),
    Column("spot_cost", "Spot cost", Kind.NUMBER, ("Custo spot",),
           "The cost of leaving it to a chartered ship. Blank: it must be carried.",
           Unit.MONEY, optional=True),
    Column("pinned_ship", "Pinned ship", Kind.SHIP, ("Navio fixado",), "It goes on this ship or on none.",
           optional=True),
    Column("barred_ships", "Barred ships", Kind.SHIPS, ("Navios vetados",),
           "Ships that may not carry it, as in: NT-01; NT-02", optional=True),
    Column("on_board_of", "On board of", Kind.SHIP, ("A bordo de",),
           "The ship that has already loaded it.", optional=True),
    Column("agreed_ship", "Agreed ship", Kind.SHIP, ("Navio acordado",),
           "Moving it off this ship costs the ship change cost.", optional=True),
    Column("buffer", "Buffer", Kind.NUMBER, ("Folga",),
           "Hours to spare before each of its windows closes. Blank: the buffer in Settings. 0: none.",
           Unit.HOURS, optional=True, maximum=8760, since=2),
))

SITES = Sheet("Sites", ("Pontos",), noun="site", max_rows=MAX_SITES, columns=(
    Column("name", "Site", Kind.NAME, ("Ponto",), "The site's name."),
    Column("kind", "Type", Kind.SITE_TYPE, ("Tipo",), "platform or terminal."),
    _coordinate("latitude", "Latitude", "Lat"),
    _coordinate("longitude", "Longitude", "Lon", "Long"),
    Column("berthing_cost", "Berthing cost", Kind.NUMBER, ("Custo de atracação",),
           "Paid each time a ship moves to the site for a stop.", Unit.MONEY, default=0.0),
    Column("dp", "DP", Kind.FLAG, (), "yes for a platform with dynamic positioning."),
    Column("berths", "Berths", Kind.NUMBER, ("Berços",),
           "How many ships it takes at once. Blank: any number.",
           optional=True, minimum=1, maximum=1_000_000, whole=True, since=2),
    _source("pump_rate", "Pump rate", "Vazão", Unit.FLOW,
            "Fills blank Load hours or Discharge hours here. Blank: the rate in Settings."),
    _source("fixed_hours", "Fixed hours", "Horas fixas", Unit.HOURS,
            "Added to the pumping time here, as for mooring. Blank: the hours in Settings."),
))

CLOSURES = Sheet("Closures", ("Fechamentos", "Closure", "Fechamento"), noun="closure", max_rows=MAX_SPANS,
                 columns=(
    Column("site", "Site", Kind.SITE, ("Ponto",), "The site at which nothing is loaded or discharged."),
    Column("begins", "From", Kind.TIME, ("De",), "Handling must have ended by then."),
    Column("ends", "Until", Kind.UNTIL, ("Até",), "When handling may start again."),
    Column("reason", "Reason", Kind.TEXT, ("Motivo",), "Such as weather or maintenance.", optional=True),
))

DOWNTIME = Sheet("Downtime", ("Indisponibilidades", "Downtimes", "Indisponibilidade"), noun="downtime",
                 max_rows=MAX_SPANS, columns=(
    Column("ship", "Ship", Kind.SHIP, ("Navio",), "The ship that is out of use."),
    Column("site", "Site", Kind.SITE, ("Ponto",), "Where it lies meanwhile. It holds no berth."),
    Column("begins", "From", Kind.TIME, ("De",), "It must be there, empty, by then."),
    Column("ends", "Until", Kind.UNTIL, ("Até",), "When it may sail on."),
    Column("reason", "Reason", Kind.TEXT, ("Motivo",), "Such as dry dock or a survey.", optional=True),
))

SETTINGS = Sheet("Settings", ("Parâmetros",), noun="setting", columns=(
    Column("speed", "Speed", Kind.NUMBER, ("Velocidade",), "Of every ship without a speed of its own.",
           Unit.SPEED, True, 12.5, minimum=0.1, maximum=100),
    Column("fuel_price", "Fuel price", Kind.NUMBER,
           ("Preço do combustível", "Custo do combustível", "Preço do bunker", "Fuel cost", "Bunker price"),
           "The cost of a tonne of fuel.", Unit.PRICE, True, 1.0),
    Column("dp_ship_limit", "DP ship arrival limit", Kind.PERCENT, ("Limite de chegada de navio DP",),
           "The most a DP ship may have on board on arriving at a platform.",
           Unit.PERCENT, True, 50.0, maximum=100),
    Column("conventional_ship_limit", "Conventional ship arrival limit", Kind.PERCENT,
           ("Limite de chegada de navio convencional",),
           "The most a conventional ship may have on board on arriving at a DP platform.",
           Unit.PERCENT, True, 30.0, maximum=100),
    Column("platform_change_penalty", "Platform change penalty", Kind.NUMBER,
           ("Penalidade por troca de plataforma",), "Paid for a move from one loading straight to another.",
           Unit.MONEY, True, 0.0),
    Column("change_cost", "Ship change cost", Kind.NUMBER, ("Custo de troca de navio", "Change cost"),
           "Paid for each cargo moved off its agreed ship.", Unit.MONEY, True, 0.0),
    Column("buffer", "Buffer", Kind.NUMBER, ("Folga",),
           "Hours by which a ship must be ready before each window closes.",
           Unit.HOURS, True, 0.0, maximum=8760, since=2),
    Column("least_delay", "Least delay", Kind.PERCENT, ("Atraso mínimo",),
           "To judge risk, each leg and handling is taken to be at least this much longer.",
           Unit.PERCENT, True, 0.0, maximum=100, since=2, inert=True),
    Column("most_delay", "Most delay", Kind.PERCENT, ("Atraso máximo",),
           "And at most this much. 0 hides the risk in the window. Neither changes the plan.",
           Unit.PERCENT, True, 20.0, maximum=100, since=2, inert=True),
    Column("minimum_speed", "Minimum speed", Kind.NUMBER, ("Velocidade mínima",),
           "No ship is advised to sail slower, to shorten a wait. It changes no plan.",
           Unit.SPEED, True, 10.0, minimum=0.1, maximum=100, since=2, inert=True),
    Column("currency", "Currency", Kind.TEXT, ("Moeda",),
           "Shown with costs, as USD or R$. Nothing is converted.",
           optional=True, maximum=12, since=2, inert=True),
))

# Further lines of Settings. The case holds what they work out, and not them.
DEFAULTS = Sheet(SETTINGS.name, SETTINGS.aliases, noun="setting", columns=(
    _source("load_rate", "Load rate", "Vazão de coleta", Unit.FLOW,
            "Fills blank Load hours: the volume at this rate, plus the fixed hours."),
    _source("load_fixed_hours", "Fixed load hours", "Horas fixas de coleta", Unit.HOURS,
            "Added to the pumping time at a platform, as for mooring."),
    _source("discharge_rate", "Discharge rate", "Vazão de entrega", Unit.FLOW,
            "Fills blank Discharge hours: the volume at this rate, plus the fixed hours."),
    _source("discharge_fixed_hours", "Fixed discharge hours", "Horas fixas de entrega", Unit.HOURS,
            "Added to the pumping time at a terminal."),
    _source("discharge_opens", "Discharge opens after", "Entrega abre após", Unit.DAYS,
            "A blank Discharge from is this long after Load from."),
    _source("discharge_closes", "Discharge closes after", "Entrega fecha após", Unit.DAYS,
            "A blank Discharge until is this long after Load until."),
))
EVERY_SETTING = (*SETTINGS.columns, *DEFAULTS.columns)

A = Matrix("A", ("Matrix A", "A matrix", "Matriz A"), FLEET, Column(
    "A", "A", Kind.FLAG, (), "1: the ship is barred from the site. 0 or blank: it may berth.", optional=True))
CF = Matrix("CF", ("Matrix CF", "CF matrix", "Matriz CF"), FLEET, Column(
    "CF", "CF", Kind.PERCENT, (),
    "Where A is 1, the ship may still call with at most this percentage of its capacity on board.",
    Unit.PERCENT, True, minimum=None, maximum=100))
DP = Matrix("DP", ("Matrix DP", "DP matrix", "Matriz DP"), FLEET, platforms_only=True, cell=Column(
    "DP", "DP", Kind.DP_LIMIT, (),
    "Blank: by the rule. A percentage: the most on board on arriving. no: the ship may not load there.",
    Unit.PERCENT, True, maximum=100))
DISTANCES = Matrix("Distances", (
    "Distâncias", "Distance", "Distância", "Distance matrix", "Matriz de distâncias",
), SITES, Column(
    "Distances", "Distance", Kind.DISTANCE, (),
    "Nautical miles, from the site on the left to the site on top. no: that leg cannot be sailed. "
    "A blank takes the opposite direction's figure, or else is measured round the land.",
    Unit.MILES, True, maximum=50_000))

SETTING_NAME = Column("name", "Setting", Kind.NAME, ("Parâmetro",))
SETTING_VALUE = Column("value", "Value", Kind.NUMBER, ("Valor",))
VERSION = Column("version", "Format version", Kind.NUMBER, ("Versão do formato",), optional=True)

PLAN = Sheet("Plan", ("Plano",), noun="stop", max_rows=2 * MAX_CARGOES, columns=(
    Column("ship", "Ship", Kind.SHIP, ("Navio",)),
    Column("cargo", "Cargo", Kind.NAME, ("Carga",)),
    Column("action", "Action", Kind.NAME, ("Ação",)),
    Column("not_before", "Not before", Kind.TIME, ("Não antes de", "Não antes"), optional=True, since=2),
))
# fmt: on

LISTS = (FLEET, DEMAND, SITES)
SPANS = (CLOSURES, DOWNTIME)  # optional lists, whose rows have no names
ALL_LISTS = (*LISTS, *SPANS)
MATRICES = (A, CF, DP, DISTANCES)
SHEETS: tuple[Sheet | Matrix, ...] = (*ALL_LISTS, *MATRICES, SETTINGS)
