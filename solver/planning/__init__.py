"""The planner's questions, answered with the checker: why, what if, what would mend it, and what is left."""

from solver.planning import comparison, decisions, news
from solver.planning.accepting import accept_delays, accepted_delays, delay_text
from solver.planning.bars import CommonBar, Mend, common_bars
from solver.planning.changes import headline, what_changed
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
from solver.planning.rolling import USUAL_FREEZE, RollError, roll, roll_text, usual_saving
from solver.planning.slow_steaming import (
    CO2_PER_TONNE,
    SAVING_LAW,
    Pace,
    Saving,
    slow_steaming_saving,
    steaming,
)
from solver.planning.spending import deliveries

__all__ = [
    "CO2_PER_TONNE",
    "FRAGILE",
    "SAVING_LAW",
    "USUAL_FREEZE",
    "CargoChange",
    "CommonBar",
    "Comparison",
    "Conflict",
    "ConflictError",
    "CostLine",
    "Deadline",
    "Explainer",
    "Mend",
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
    "accept_delays",
    "accepted_delays",
    "chance_text",
    "common_bars",
    "comparison",
    "conflicts",
    "decisions",
    "delay_text",
    "delays_text",
    "deliveries",
    "headline",
    "impossible_cargoes",
    "news",
    "overbooked_sites",
    "own_holds",
    "reasons_left_out",
    "repair_steps",
    "retimed",
    "risk",
    "risk_of",
    "roll",
    "roll_text",
    "salvage",
    "slow_steaming_saving",
    "steaming",
    "usual_saving",
    "what_changed",
]
