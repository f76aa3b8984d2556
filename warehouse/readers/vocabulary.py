"""The words of headings and titles, in the languages of those who keep river records."""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "ß": "ss", "æ": "ae", "đ": "d", "ð": "d"})
# German and the Nordic languages join what others write apart.
_JOINED = re.compile(
    r"(tages|stunden|jahres|dygns|dogn|luft|wasser|vatten|vann|medel|middel)?(.{3,}?)"
    r"(?:s?(summe|hohe|menge|mittel|mittelwert|werte?|mangd|mengde|maximum|minimum))?"
)
# 15 min, 24-hour or 3 days, which become 15min, 24h and 3d.
_DURATION = re.compile(
    r"(?<![^\W_])(\d\d?)[ _-]?(?:(min)(?:ute)?s?|(h)(?:rs?|ours?)?|(d)(?:ays?)?)(?![^\W_])"
)


def folded(text: str) -> str:
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()


def _set(words: str) -> frozenset[str]:
    return frozenset(folded(words).translate(_LETTERS).split())


QUANTITY_WORDS = {
    "precipitation": _set(
        "precipitation precipitations precip prcp prec ppt rain rainfall niederschlag regen "
        "pluie pluies pluviométrie precipitación precipitaciones lluvia precipitação chuva "
        "precipitazione precipitazioni pioggia neerslag nederbörd nedbør sademäärä úrkoma "
        "srážky srážek zrážky zrážok opad opady opadu opadów padavine oborine oborina осадки "
        "осадков опади валеж"
    ),
    "temperature": _set(
        "temperature temp temperatur temperatura temperatuur teplota lämpötila температура"
    ),
    "pet": _set(
        "pet etp eto et0 evaporation evapotranspiration evap verdunstung evaporación "
        "evapotranspiración evaporação evapotranspiração evaporazione evapotraspirazione "
        "avdunstning fordampning výpar parowanie испарение"
    ),
    "discharge": _set(
        "discharge flow flows streamflow flowrate runoff abfluss durchfluss débit débits caudal "
        "caudales gasto descarga vazão vazões portata portate afvoer debiet vattenföring "
        "vannføring vassføring vandføring virtaama rennsli průtok prietok przepływ pretok protok "
        "расход витрата"
    ),
    "level": _set(
        "level stage waterlevel wasserstand pegelstand nivel niveau cota livello waterstand "
        "vattenstånd vannstand vandstand vedenkorkeus hladina vodostaj уровень рівень"
    ),
}
# Letters that mean a quantity only where no unknown word stands beside them.
SYMBOLS = {
    "precipitation": _set("p pp pr rr pcp ptot"),
    "temperature": _set("t ta tm tair tmed tmoy tmean tavg tmin tmax mint maxt t2m"),
    "pet": _set("pe"),
    "discharge": _set("q qd qj qmj qm qobs qmed qmean qmax"),
    "level": _set("h w wl"),
}
HIGHEST = _set(
    "max maximum maxima maximo massima massimo maximale maksimum maks maksymalna maksymalny "
    "maximální highest peak peaks punta pico pointe colmo scheitel tmax maxt qmax максимальная"
)
LOWEST = _set(
    "min minimum minima minimo minimale minimalna minimalny minimální lowest low tmin mint "
    "минимальная"
)
MEAN = _set(
    "mean average avg ave mittel mittelwert mittlere mittlerer medio media med moyen moyenne "
    "medel middel średni średnia průměr průměrný průměrná priemerný srednji srednja средний "
    "средняя qmean qmed"
)
DAILY = _set(
    "daily tages täglich diario diaria journalier journalière journalières quotidien giornaliera "
    "giornaliero dygns døgn denní denný dobowy dobowa dnevni dnevna суточный 24h 1d qd qj qmj"
)
HOURLY = _set("hourly stunden horario horaria horaire oraria orario hodinový godzinowy 1h")
AIR = _set("air luft aire ar aria vzduchu powietrza zraka воздуха 2m outdoor outside ambient")
WATER = _set("water river stream wasser agua eau acqua vatten vann vody wody vode воды rio")
# With a word for water, these are its level.
HEIGHT = _set("height höhe hauteur altura altezza stav stan elevation")
GAUGE = _set("gauge gage idrometrica idrometrico hidrométrica vodní vodný")
VALUE = _set("value values wert werte messwert valor valeur valore värde verdi hodnota wartość")
FILLERS = _set(
    "total totale sum summe suma somme cumul úhrn amount depth menge mängd mengde quantité rate "
    "intensity observed obs measured recorded observado observada observé gemessen instantaneous "
    "instantáneo instantané inst potential potencial potentielle reference annual anual annuel "
    "jahres unit units of the in at de del da do di dell della d l la en i per"
)
# A heading with one of these holds something else, or the same over a longer time.
OTHERWISE = re.compile(
    r"(sim|mod[eè]l|pred|forecast|previs|pronost|calc|fitted|estim|interpol|base|quick|error|"
    r"uncert|anomal|normal|percent|thresh|cumulat|cumsum|accum|acum|kumul|running|rolling|moving|"
    r"anteced|previous|change|month|mensu|mensal|monat|week|seman|season|flag|qual|status|code|"
    r"symbol|prob|durat|snow|neige|nieve|schnee|soil|ground|sediment|veloc|actual|effective|"
    r"excess|deficit|design|return|alarm|alert|warning|bankfull|residu|storage|volum)"
    r"\w*|cd|qc|sd|std|se|diff|log|ln|lag\d*|cum|acc|ytd|gw|sea|tide|net|days|count|mes|year|yr|"
    r"yearly|danger|full|target|spill\w*|effluent|diver\w+|"
    r"today|event|storm|median|next|last|since|max\w+|min\w+|\d+[dh]"
)
STATION = _set(
    "station stations stn site gauge gage location estación estação stazione stanice stacja "
    "stasjon messstelle pegel posto poste станция river"
)
WATER_QUALITY = re.compile(r"ph|conduct\w+|turbid\w+|oxygen|salinity")
_MONTHS = [
    _set(names)
    for names in (
        "january januar januari jänner janvier enero janeiro gennaio leden styczeń январь",
        "february februar februari février febrero fevereiro febbraio únor luty февраль",
        "march märz maerz mrz mars marts marzo março maart mrt marec březen marzec март",
        "april avril abril aprile duben kwiecień апрель",
        "may mai maj mayo maio maggio mei květen май",
        "june juni junij juin junio junho giugno červen czerwiec июнь",
        "july juli julij juillet julio julho luglio červenec lipiec июль",
        "august augusti augustus avgust août agosto srpen sierpień август",
        "september septembre septiembre setiembre setembro settembre září wrzesień сентябрь",
        "october oktober octobre octubre outubro ottobre říjen październik октябрь",
        "november novembre noviembre novembro listopad ноябрь",
        "december dezember desember décembre diciembre dezembro dicembre prosinec grudzień декабрь",
    )
]
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_STEMS = frozenset().union(*QUANTITY_WORDS.values(), MEAN, VALUE, HIGHEST, LOWEST, {"summe"})


@lru_cache(maxsize=10_000)
def words_of(text: str) -> tuple[str, ...]:
    """Without case or accents. MeanFlow and Tagesniederschlag are two words each."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:300])
    found: list[str] = []
    plain = _DURATION.sub(r"\1\2\3\4", folded(spaced).translate(_LETTERS))
    for word in re.findall(r"[^\W_]+", plain):
        parts = _JOINED.fullmatch(word)
        is_joined = word not in _STEMS and parts and parts[2] in _STEMS
        found += filter(None, parts.groups()) if parts and is_joined else [word]
    return tuple(found)


@lru_cache(maxsize=1000)
def month_of(word: str) -> int:
    """From its name, three or more of its first letters, or a Roman numeral; else 0."""
    word = folded(word).strip(" .")
    if word in _ROMAN:
        return _ROMAN.index(word) + 1
    whole = [n for n, names in enumerate(_MONTHS, 1) if word in names]
    begun = [n for n, names in enumerate(_MONTHS, 1) if any(m.startswith(word) for m in names)]
    return (whole or begun)[0] if whole or (len(begun) == 1 and len(word) > 2) else 0
