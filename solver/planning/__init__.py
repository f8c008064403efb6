"""The planner's questions, answered with the checker: why, what if, what would mend it, and what is left."""

from solver.planning import comparison, decisions
from solver.planning.commitments import Conflict, ConflictError, conflicts, salvage
from solver.planning.comparison import CargoChange, Comparison, CostLine
from solver.planning.explain import Explainer, Offer, impossible_cargoes, reasons_left_out
from solver.planning.obstacles import Obstacles
from solver.planning.overbooking import Overbooking, overbooked_sites
from solver.planning.repairing import Repair, repair_steps
from solver.planning.retiming import own_holds, retimed
from solver.planning.risks import (
    FRAGILE,
    Deadline,
    Risk,
    RiskError,
    StopRisk,
    chance_text,
    delays_text,
    risk,
    risk_of,
)
from solver.planning.rolling import RollError, roll
from solver.planning.slow_steaming import (
    CO2_PER_TONNE,
    SAVING_LAW,
    Pace,
    Saving,
    slow_steaming_saving,
    steaming,
)

__all__ = [
    "CO2_PER_TONNE",
    "FRAGILE",
    "SAVING_LAW",
    "CargoChange",
    "Comparison",
    "Conflict",
    "ConflictError",
    "CostLine",
    "Deadline",
    "Explainer",
    "Obstacles",
    "Offer",
    "Overbooking",
    "Pace",
    "Repair",
    "Risk",
    "RiskError",
    "RollError",
    "Saving",
    "StopRisk",
    "chance_text",
    "comparison",
    "conflicts",
    "decisions",
    "delays_text",
    "impossible_cargoes",
    "overbooked_sites",
    "own_holds",
    "reasons_left_out",
    "repair_steps",
    "retimed",
    "risk",
    "risk_of",
    "roll",
    "salvage",
    "slow_steaming_saving",
    "steaming",
]
