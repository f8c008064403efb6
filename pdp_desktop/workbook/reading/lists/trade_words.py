"""The words of the trade in a heading, in English and Portuguese, and the ideas that they stand for."""

import difflib
import re
from dataclasses import dataclass
from functools import lru_cache

from pdp_desktop.spreadsheet import fold
from pdp_desktop.tables import units

# A word may stand for several ideas at once, as "pol" does for load and place.
_WORDS = {
    "ship": "ship ships vessel vessels vsl vsls ves tanker tankers shuttle navio navios embarcacao "
    "embarcacoes petroleiro petroleiros aliviador aliviadores nt mv fleet frota",
    "name": "name names nome id ident identifier identificacao identificador code codigo cod ref reference "
    "referencia no nr num number numero n # tag item sigla designation",
    "cargo": "cargo cargoes cargos parcel parcels lot lote lotes stem shipment nomination nominacao order "
    "pedido ordem fixture job consignment parcela remessa demanda demand request solicitacao programacao "
    "voyage viagem booking nom",
    "lifting": "lifting liftings lift lifted offtake alivio alivios carga cargas embarque "
    "retirada levantamento",
    "load": "load loading loads ld ldg pickup pick collection coleta carregamento carregar carreg",
    "load place origin": "origin origem",
    "load place": "source pol lp loadport platform platforms plataforma plataformas fpso fso "
    "field campo installation instalacao uep rig",
    "discharge": "discharge discharging disch dischg dis disc dsch unload unloading delivery deliver deliv "
    "dely del drop dropoff descarga descarregamento descarregar desc entrega desembarque recebimento "
    "receiving",
    "discharge place": "destination dest destino pod disport dischport refinery refinaria",
    "place": "port ports porto portos place local location loc localizacao localidade site sites ponto "
    "point position posicao pos area where onde harbour harbor facility",
    "terminal": "terminal terminals terminais",
    "quantity": "quantity quantities qty qtty qnty quant qtd qtde qte quantidade volume vol amount size "
    "tamanho montante nominated gsv nsv bl",
    "quantity weight": "tonnage tonelagem weight peso mass massa",
    "capacity": "capacity cap capac capacidade tankage tancagem",
    "capacity cubic": "cubic cubics cubature cubagem cubica cubico",
    "capacity weight": "intake payload",
    "deadweight": "deadweight dwt sdwt dwat dwcc tpb porte",
    "tank": "tank tanks tanque tanques carrying hold summer bruto util useful usable total net liquido",
    "window": "window windows janela range faixa period periodo dates datas slot interval intervalo",
    "laycan": "laycan laycans lc",
    "laydays": "laydays layday lay",
    "laycan end": "cancelling canceling cancel can cancelamento",
    "start": "start starts starting begin begins beginning earliest early first commence commencement "
    "commencing inicio inicial ini cedo primeiro primeira partir desde after apos",
    "end": "end ends ending latest late last close closes closing deadline finish fim final termino tarde "
    "ultimo ultima fechamento limite prazo due by",
    "from": "from fm frm",
    "to": "to until till ate para",
    "date": "date data dt day dia datetime when quando",
    "time": "time times hora horario tempo",
    "duration": "duration duracao dur laytime estadia stay",
    "operation": "operation operations op ops operacao handling pumping bombeio allowed",
    "open": "open opens opening abertura aberto",
    "available": "available availability avail free ready readiness disponivel disponibilidade disp "
    "livre liberacao liberado pronto prontidao",
    "current": "current present now atual initial departure partida saida",
    "next": "next proxima proximo",
    "arrival": "arrival arrive arrives eta chegada",
    "redelivery": "redelivery redel redely devolucao reentrega return retorno",
    "fuel": "consumption consumptions cons consump consumo fuel bunker bunkers combustivel burn ifo vlsfo "
    "hfo hsfo lsfo fo fc foc gasto usage use",
    "sea": "sea seagoing sailing sail steaming underway way transit passage laden ballast cruising "
    "navegando navegacao nav mar cruzeiro transito carregado lastro singradura moving movimento",
    "idle": "idle idling rest anchor anchored anchorage waiting standby berth berthed stationary moored "
    "alongside stopped parado fundeado fundeio espera atracado ocioso estacionado",
    "daily": "daily diario diaria",
    "speed": "speed spd velocidade vel veloc",
    "service": "service servico eco economic economica design cp nominal average avg media medio rate",
    "dp": "dp dp1 dp2 dp3 dps dynamic dyn positioning posicionamento dinamico",
    "class": "class classe fitted equipped capable has have possui tem system sistema notation y yes sim s",
    "type": "type tipo kind category categoria role",
    "latitude": "latitude lat",
    "longitude": "longitude lon long lng",
    "cost": "cost costs custo price preco freight frete fee fees dues charge charges taxa tarifa",
    "spot": "spot charter afretamento",
    "berthing": "berthing mooring atracacao call portuaria portuario",
    "berths": "berths bercos jetties piers",
    # What lists often hold, and no plan needs.
    "other": "grade qualidade product produto remark remarks comment comments note notes obs observacao "
    "observacoes comentario comentarios nota notas status situacao owner owners armador operator buyer "
    "customer client cliente charterer afretador agent agente flag bandeira imo built year ano loa beam "
    "boca draft draught calado api density densidade sulphur sulfur enxofre priority prioridade contract "
    "contrato seller age",
}
_IDEAS = {word: frozenset(ideas.split()) for ideas, words in _WORDS.items() for word in words.split()}
_IDEAS |= {"l": frozenset({"load"}), "d": frozenset({"discharge"})}
_FILLERS = re.compile(
    "of|the|at|in|on|for|per|[ao]s?|de|d[ao]s?|em|nas?|nos|ao|e|and|or|ou|while|under|up|off|mais|max|maximum"
    "|maxim[ao]|est|estimated|estimad[ao]|expected|planned|previst[ao]|programad[ao]|required|oil|oleo|crude"
    "|is|petroleo|lt|utc|gmt|brt"
)
_PHRASES = (
    (r"\bl ?/ ?c\b", "laycan"),
    (r"\blay ?[-/]? ?can\b|\blay ?days? ?(/|and|&|-) ?cancel+ing\b", "laycan"),
    (r"\blay days?\b", "laydays"),
    (r"\b(m ?/ ?[vt]|[nb] ?/ ?t)\b(?= name|$)|^mt(?= name)", "ship"),
    (r"\bdead weight\b", "deadweight"),
    (r"\bd[./] ?p\b\.?", "dp"),
    (r"\bno (?=porto|mar|terminal)", ""),
    (r"\b(not|nao) (before|antes)\b|\bno earlier than\b", "earliest"),
    (r"\b(not|nao) (after|depois)\b|\bno later than\b", "latest"),
    (r"\b(local time|hora local|from ?[-/] ?to|de ?/ ?ate)\b", ""),
    (r"\bem viagem\b|\bde viagem\b", "navegando"),
    (r"\bunidade (de producao|produtora|maritima)\b|\b(production|offshore) unit\b", "platform"),
    (r"(\+ ?/? ?-|±)? ?\b\d{1,3} ?(%|pct)", ""),
    (r"\bb/l\b", "bl"),
    (r"\b1st\b", "first"),
    (r"\bde$", "from"),
    (r"\bn[o.°]+(?= |$)", "no"),
)
_TONNES = r"t|mt|mts|ton|tons|tonne|tonnes|toneladas?|metric ?ton(?:ne)?s?|dwt|tpb"
_WEIGHT = re.compile(rf"(k|mil |thousand |'?000s? ?|x ?1[.,]?000 ?)?(?:{_TONNES})\.?")
_NO_UNITS = {"d", "l", "o", "no", "nos", "dd", "day", "dia", "hora", "dwt", "tpb", "decimal", "min"}


@dataclass(frozen=True)
class Wording:
    ideas: frozenset[str]
    unit: str = ""
    strange: bool = False  # it has a word that we do not know, which may change everything


def tonnes_in(unit: str) -> float | None:
    """How many tonnes a unit of weight is."""
    match = _WEIGHT.fullmatch(re.sub(r"^(in|em) ", "", fold(unit).strip("()[] ")))
    return None if match is None else 1000.0 if match[1] else 1.0


@lru_cache(maxsize=4096)
def wording(heading: str) -> Wording:
    if len(heading) > 100:
        return Wording(frozenset(), strange=True)
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading)).replace("_", " ")
    text = re.sub(r"\([dmyah/:. -]{5,}\)", "", text)
    for phrase, word in _PHRASES:
        text = re.sub(phrase, word, text)
    text, unit = _without_unit(text)
    ideas, strange = set[str](), False
    for word in re.findall(r"[a-z][a-z\d]*|\d+|#", text):
        if not _FILLERS.fullmatch(word):
            known = _ideas_of(word)
            ideas |= known
            strange = strange or not known
    return Wording(frozenset(ideas), unit, strange)


def _ideas_of(word: str) -> frozenset[str]:
    if word in _IDEAS:
        return _IDEAS[word]
    for cut in range(3, len(word) - 2):  # "loadport", "opendate"
        if word[:cut] in _IDEAS and word[cut:] in _IDEAS:
            return _IDEAS[word[:cut]] | _IDEAS[word[cut:]]
    # A slip keeps a word's ends. "Unloaded" is no slip for "loaded", nor "charterer" for "charter".
    alike = [known for known in _IDEAS if known[:2] == word[:2] and abs(len(known) - len(word)) < 2]
    close = difflib.get_close_matches(word, alike, 1, 0.85) if len(word) > 5 else []
    return _IDEAS[close[0]] if close and close[0][-1] == word[-1] else frozenset()


def _without_unit(text: str) -> tuple[str, str]:
    """The longest run of words that is a unit, wherever it stands."""
    words = re.sub(r"[()\[\];:*?]|,(?!\d)| - ", " ", text).split()
    for length in range(min(len(words), 4), 0, -1):
        for first in range(len(words) - length, -1, -1):
            unit = " ".join(words[first : first + length])
            bracketed = re.search(rf"[(\[] ?{re.escape(unit)} ?[)\]]", text) and unit != "dwt"
            if unit.rstrip(".") in _NO_UNITS and not bracketed:
                continue
            rate = re.fullmatch(r"(t|mt|ton|tons) (d|day|dia|h)", unit)  # what is left of "t_day"
            priced = re.fullmatch(rf"({units.CURRENCY}) ?/.*|m3 ?/ ?\w+", unit)
            if rate or priced or units.is_unit(unit) or tonnes_in(unit):
                rest = " ".join(words[:first] + words[first + length :])
                return rest, unit.replace(" ", "/") if rate else unit
    return " ".join(words), ""
