"""Lists the words by which a file says what its numbers mean.

The lists cover English, German, French, Italian, Spanish, Dutch, Polish, Ukrainian and Russian. Each pattern
is searched for in text that `plain` has prepared.
"""

import re

from cadgen.reading.unit_names import MAX_LABEL_LENGTH


def plain(text: str) -> str:
    """Prepares a text for this module's patterns: in lower case, with spaces for underscores."""
    return text[:MAX_LABEL_LENGTH].lower().replace("_", " ").replace("’", "'")


def _any(*parts: str) -> re.Pattern[str]:
    return re.compile("|".join(parts))


# What a column holds.
ANGLE = _any(
    r"\b(?:angles?|theta|phi|angol[oi]|[áa]ngulos?|k[ąa]ty?|кути?|угол|углы)\b|winkel\b|hoek(?:en)?\b"
)
TIME = _any(r"\b(?:time|t|zeit|temps|tempo|tiempo|tijd|czas|час|время)\b")
LIFT = _any(
    r"lift|\brise|travel|displacement|stroke|hub\b|підйом|подъ[её]м|перем[іе]щ",
    r"\b(?:weg|lev[ée]e|d[ée]placement|alzata|spostamento|alzada|desplazamiento|heffing|wznios|skok)\b",
)
RADIUS = _any(r"radius|radii|radien|\br\b|рад[іи]ус|\b(?:rayons?|raggio?|radios?|straal|stralen|promie\w+)\b")
DIAMETER = _any(r"\bdi[aá]m|\bdia\b|durchmesser|[śs]rednic|д[іи]аметр|[ø⌀]")
SURFACE = _any(
    r"surface|\bwall|profil|outline|[ck]onto?ur|\bedge|\brim\b|\bcam r(?:adi\w+)?\b|fläche|wand\b|umriss",
    r"nockenradius|поверх|ст[іе]нк|проф[іи]л|контур|обрис|рад[іи]ус кулач",
    r"superfici|contorno|perfil|oppervlak|omtrek|powierzchni|zarys",
    r"\b(?:outer|outside|extern|au(?:ß|ss)en|äu(?:ß|ss)er|ext[ée]ri|estern|buiten|zewn[ęe]trz)",
    r"зовнішн|наружн|внешн",
)
PITCH = _any(r"pitch|cent(?:re|er|ro)|mittelpunk|primiti|middelpunt|[śs]rodk|центр|теорет")
PITCH_CURVE = _any(
    r"pitch.?(?:curve|line|path)|(?:roller|follower).?(?:cent(?:re|er)|path)|mittelpunkts?.?(?:bahn|kurve)",
    r"rollen.?(?:mitte|bahn)|(?:courbe|curva|profilo?).?primitiv|centr[eo].{1,5}(?:galet|rullo|rodillo)",
    r"steekkromme|rolmiddelpunt|[śs]rodka.?rolki|центров\w+.?проф|центр\w*.?ролик|теорет\w+.?проф",
)
DEPTH = _any(
    r"\bdepths?\b|tiefe|profond(?:eur|it)|profundidad|diepte|g[łl][ęe]boko|глибин|глубин",
    r"\b(?:measured|counted|counts?|positive) down|\bnach unten (?:gemessen|positiv)",
)
DOWNWARDS = _any(
    DEPTH.pattern,
    r"\b(?:drop|fall|descent|down(?:wards?)?|below)\b|senkung|abfall|abwärts",
    r"descente|discesa|descenso|daling|\bspadek|опускан|падіння|падени|\bспад|\bвниз",
)
UPWARDS = _any(r"\b(?:rise|up)\b|anstieg|mont[ée]e|salita|subida|stijging|wznios|підйом|подъ[её]м")
VALVE = _any(r"valve|ventil|клапан")
OF_THE_CAM = _any(r"\bcam|lobe|tappet|lifter|follower|nocken|st[öo](?:ß|ss)el|кулач|штовхач|толкател")
"""This and `VALVE` cover only English, German, Ukrainian and Russian."""
SWING = _any(
    r"\bswing|\brotation|schwenk|schwingwinkel|ausschlag|oscill?a|d[ée]battement|zwenk|uitslag|wychyl",
    r"хитан|качан|поворот",
    ANGLE.pattern,
)
NORMALISED = _any(
    r"normali[sz]|normiert|\bnorm\b|genorm|dimensionless|dimensionslos|adimension|\bunit (?:lift|rise)",
    r"нормован|нормирован|нормал[іи]з|безрозмір|безразмер",
)
SOMETHING_ELSE = re.compile(
    r"\b(?:vel\w*|speed|acc|accel\w*|jerk|slope|rate|rpm|time|temp\w*|force|load|torque|stress|pressure"
    r"|curvature|error|deviation|residual|tolerance|index|counter|angle|deg|degrees|crank\w*|theta|phi"
    r"|ruck|zeit|fehler|швидк\w+|скорост\w+|прискор\w+|ускор\w+|ривок|рывок|час|время|сила|зусилля|усилие"
    r"|момент|тиск\w*|давлен\w+|кривин\w+|кривизн\w+|похибка|погрешн\w+|відхил\w+|отклон\w+|температ\w+"
    r"|кут|угол)\b|geschw|beschl|(?:kraft|moment|druck|winkel)\b|krümmung|abweichung"
    r"|vitesse|accél|snelheid|versnelling|pr[ęe]dko|przyspiesz|\b(?:erreur|errore|[ée]cart|fout|b[łl][ąa]d)\b"
    r"|/ ?(?:s|sec|rad|grad|с|рад|град)(?![^\W\d²³])|°|\b[xyzху]\b(?! ?\d)|^[vajt]\b|\bd[²2]?[sry] ?/"
)
"""A header that matches this names no lift."""
VALUES = _any(
    r"\b(?:values?|readings?|radii|depths|diameters|radien|tiefen|valeurs|rayons|valori|raggi|valores|radios)\b",
    r"werte\b|waarden|warto[śs]ci|promienie|значен|показан|рад[іи]ус[иы]",
)
"""A sentence with one of these speaks of the table's own numbers."""
OTHER_PART = _any(
    r"groove|keyway|roller|\bbore|\bbase\b|harden|\bcase\b|\bcut|\bnut|rolle|grundkreis|härt",
    r"rainure|galet|scanalatura|rullo|ranura|rodillo|groef|rowk|rolk|\bпаз|канавк|ролик",
)
"""A size beside one of these belongs to another part of the cam."""
SCALE = _any(
    r"\bscaled?\b|magnifi\w+|enlarged|ma(?:ß|ss)stab|[ée]chelle|\bscala\b|\bescala\b|\bschaal\b|\bskala\b",
    r"podzia[łl]ka|масштаб\w*",
)
LEVER_RATIO = _any(
    r"\b(?:lever|linkage|arm) ratio|hebel(?:verhältnis|übersetzung)|rapport d[eu] levier|rapporto di leva",
    r"relaci[óo]n de palanca|hefboomverhouding",
    r"prze[łl]o[żz]enie d[źz]wigni|(?:відн|отн)ошен\w+ (?:важел|рычаг)\w*",
)
MULTIPLIED = _any(
    r"(?<=[\s(\[,])[xх] ?\d|[×*] ?\d|\d ?[xх×](?!\w)|\b(?:doubled|halved|multiplied|times \d|verdoppelt)"
)

# Which way the angles run.
COUNTERCLOCKWISE = _any(
    r"\b(?:[ac]cw|(?:counter|anti) ?clockwise|gegen ?(?:den )?uhrzeiger|entgegen (?:dem )?uhrzeiger)",
    r"\b(?:anti ?h?ora[ir]|sens (?:trigo|inverse|contraire)|contrario a|tegen de (?:klok|wijzers)|linksom)",
    r"\b(?:links ?(?:dreh|lauf|herum)|dreh(?:richtung|sinn) links|przeciwnie do)",
    r"\b(?:проти год|против час)",
)
CLOCKWISE = _any(
    r"\b(?:cw\b|clockwise|uhrzeiger|sens horaire|sens des aiguilles|senso orario|sentido horario)",
    r"\b(?:agujas del reloj|met de (?:klok|wijzers)|rechtsom|zgodnie z (?:ruchem )?wskaz)",
    r"\b(?:за годинник|по часов)",
    r"\b(?:rechts ?(?:dreh|lauf|herum)|dreh(?:richtung|sinn) rechts)",
)
TURNING = _any(
    r"rota[tzc]|turn|dreh|(?:links|rechts)lauf|tourne|\bruota|\bgir[ao]|draai|obr[oóa][tc]|оберт|вращ"
)
FROM_THE_BACK = _any(
    r"\bfrom (?:the )?(?:back|rear|behind)\b|\b(?:back|rear) view|von hinten|rückansicht|von der rückseite",
    r"\bvue?s? (?:de l'|d'|de |par l')?(?:arri|derri)|da dietro|dal retro|(?:desde|por) (?:atr|detr)[áa]s",
    r"vista posterior|van achter|achteraanzicht|[oz]d? ty[łl]u|ззаду|сзади",
)

# Stitch patterns.
COUNTER = _any(
    r"(?:(?:stitch|stich|step|point|punto|puntada|steek|[śs]cieg|стібок|стежок|seq|sequence|index|idx|count",
    r"order|number|num|nummer|numer|num[ée]ro|número|no|nr|n|i|номер|п/п|[#№°º])[\s.\-]*)+",
)
"""The whole header of a column of stitch numbers matches this."""
INCREMENTAL = _any(
    r"in[ck]rement|incrément|kettenma|przyrost|приріст|прирост|приращен|\bg91\b|\b(?:d|δ|∆|delta ?)[xy]\b",
    r"\brelati\w+ (?:co[oö]rd|koord|moves?|positions?|to (?:the )?(?:previous|last))",
    r"co+rd\w+ (?:are )?relativ\w+$",
    r"\(rel(?:ati\w+)?\.?\)|\b[xy] moves?\b|(?:відносн|относительн)\w+ коорд|wsp\w+ wzgl[ęe]dne",
)
Y_DOWN = _any(
    r"\b[yу]\b[^,;.]{0,30}?(?:\bdown(?:wards?)?\b|nach unten|vers le bas|verso il basso|hacia abajo|omlaag",
    r"naar beneden|w d[óo][łl]|вниз)|\b(?:screen|image) coord|\borigin\W+(?:\w+ ){0,3}(?:top|upper).left",
)
X_LEFT = _any(
    r"\b[xх]\b[^,;.]{0,30}?(?:(?:points|positive|to the) left|nach links|vers la gauche|verso sinistra",
    r"hacia la izquierda|naar links|w lewo|вліво|ліворуч|влево)",
)
JUMP = _any(
    r"\b(?:jumps?|trim|move|skip|no stitch|sprung\w*|saut|salto|sprong|przeskok",
    r"стрибок|перехід|прыжок|переход)\b",
)
REPEAT = _any(r"\b(?:repeat|repetition|reps?\b|times\b|wiederhol|r[ée]p[ée]t|ripet|herha|powt[óo]rz|повтор)")

# Units and footers.
INCHES = _any(r"\b(?:zoll|pouces?|pollic[ei]|pulgadas?|duim(?:en)?|cal[ei]|calach|дюйм(?:ы|ов|ів|а))\b")
"""These words for inches raise a question. Those that are obeyed are in `LENGTH_UNITS`."""
OF_A_DECLARATION = _any(
    r"alle|ma(?:ß|ss)e|werte|angaben|toutes|les|cotes|en|tutte|le|misure|quote|todas|las|medidas|maten",
    r"wszystkie|wymiary|w|[ву]с[іе]|р[ао]зм[іе]р[иы]|[ву]",
)
STATISTIC = _any(
    r"(?:m[aá]x|m[ií]n|maks)(?:imum|imo|\.)?\b|(?:massimo|range|median|avg|std\w*|count|summe|mittel\w*|gesamt",
    r"moyenne|somme|media|somma|totale|suma|promedio|totaal|gemiddeld\w*|razem|[śs]rednia|макс\w*|м[іи]н\w*",
    r"середн\w+|средн\w+)\b",
)
