"""The usual headers of each column, in order of preference, and the usual labels of rows."""

import re
import unicodedata

from epibulletin.inputs.read.text import fold
from epibulletin.inputs.specs import DateMeaning

_HEADERS = {
    "date": """date, report date, date reported, date of report, reported date, reporting date,
        notification date, date notified, submission date, week ending, week ending date, week end,
        week end date, week starting, week start, week start date, week beginning, week commencing,
        year week, iso week, epi week, mmwr week, specimen date, diagnosis date, date of diagnosis,
        onset date, date of onset, day, week, datum, fecha, 日付, 年月日, 公表_年月日, 公表日,
        報告日, 届出日, 診断日, 確定日, 発症日, 週""",
    "year": "year, iso year, epi year, mmwr year, yr, 年",
    "week": "week, week number, week no, iso week, epi week, mmwr week, wk, 週",
    "month": "month, 月",
    "day": "day, 日",
    "area": """area, area code, area id, code, fips, geoid, region code, district code,
        municipality code, county code, state code, prefecture code, pref code, location id,
        市区町村コード, 全国地方公共団体コード, 団体コード, 地域コード, 都道府県コード, コード,
        municipality, ward, district, county, city, location, area name, prefecture, province,
        state, region, jurisdiction, 市区町村名, 市区町村, 市町村, 保健所, 地域,
        都道府県名, 都道府県""",
    "cases": """cases, new cases, new case, case count, daily cases, weekly cases, number of cases,
        cases reported, reported cases, confirmed cases, count, counts, notifications, confirmed,
        incidence, n, i, fälle, casos, cas, 新規陽性者数, 陽性者数, 感染者数, 患者数, 報告数,
        症例数, 件数, 人数""",
    "sites": "sites, sentinel sites, sentinels, reporting sites, 定点数",
    "rate": """per sentinel, cases per sentinel, cases per site,
        定点当たり報告数, 定点当り報告数, 定当""",
    "disease": "disease, condition, pathogen, 疾病, 疾病名, 疾患, 疾患名",
    "name": "name, name en, area name, english name, 名称",
    "name_ja": "name ja, japanese name",
    "population": "population, pop, residents, total population, 人口, 総人口, 人口総数",
    "employees": "employees, workers, 従業者数",
    "latitude": "latitude, lat, 緯度",
    "longitude": "longitude, lon, long, lng, 経度",
}
HEADERS = {
    name: [fold(word.strip()) for word in words.split(",")] for name, words in _HEADERS.items()
}


def compile_words(text: str) -> re.Pattern[str]:
    """Alternatives, separated by blanks, for text that `fold` has made plain."""
    decomposed = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.compile("|".join(unicodedata.normalize("NFC", decomposed).split()))


_TOTAL = compile_words(
    """(grand|sub)?totals?(cases|all|general|geral|nacional|pais)? sum overall nationwide national
    all(areas|regions|districts|states|counties|ages?|agegroups|sexes|genders|persons|cases)?
    statewide both(sexes)? 0+\\+ gesamt summe insgesamt alle bundesweit totale totaal totalt
    tod[oa]s(las\\w+)? ambos(sexos)? nacional tous(ages)? toutes ensemble tutti razem ogółem celkem
    spolu összesen ukupno skupaj kokku yhteensä kaikki\\w* ialt samtliga alla riket toplam jumlah
    всего итого всього усього общо укупно σύνολο [合小総累总總]?[計计] 総数 总数 全国
    全體 全体 全年齢 男女計 합계 총계 소계 계 전국 전체 รวม ทั้งหมด tổng(số|cộng)? المجموع"""
)
_UNKNOWN = compile_words(
    """(area|county|district|region)?unknown\\w* unk unassigned unallocated unspecified missing
    undetermined pending\\w* underinvestigation not(yet)?(known|stated|specified|reported|assigned)
    tb[cd] na nan null none #na [?]+ - — unbekannt nichtzugeordnet nichtermittelbar onbekend okänd
    ukjent ukendt tuntematon inconnue?s? nonrenseignée? desconocid[oa]s? desconhecid[oa]s?
    ignorad[oa]s? sin(especificar|datos?|información|asignar) no(consta|especificado|informado)
    nãoinformado eninvestigación sconosciut[oa] nonnot[oa] infasedidefinizione\\w* nieznan[ey]
    neuvedeno nezjištěno neznano bilinmiyor неизвестно невідомо 不明 不詳 調査中 確認中 非公表 未定
    未知 不详 待明确\\w* 미상 조사중 ไม่ระบุ"""
)
_ABROAD = compile_words("foreign(ers)? abroad ausland buitenland extranjero étranger 国外 海外")
_DATE_MEANINGS: dict[DateMeaning, re.Pattern[str]] = {
    "onset": compile_words(
        """onset symptom illness erkrank refdatum sintom symptôm ^fis$ sinpri inizio eersteziekte
        příznak zachorowa insjukn заболеван 発症 発病 发病 發病 발병 증상 เริ่มป่วย"""
    ),
    "specimen": compile_words(
        """specimen sampl collect swab testdate dateoftest probe abstrich muestra coleta prélèv
        prelievo monster prøve provtag odběr 採取 検体 采样 採檢 검체"""
    ),
    "diagnosis": compile_words("diagnos confirm 診断 確定 判明 诊断 确诊 研判 확진 진단 диагно"),
    "report": compile_words(
        """report notif melde meld publi declar signal regist submi receiv rapport hlášen zgłosz
        公表 報告 届出 报告 通報 신고 регистр"""
    ),
}


def list_usual_headers(column: str) -> list[str]:
    return list(dict.fromkeys([fold(column), *HEADERS.get(column, [])]))


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(label)))


def is_unknown(label: str) -> bool:
    return not label or bool(_UNKNOWN.fullmatch(fold(label)))


def is_abroad(label: str) -> bool:
    return bool(_ABROAD.fullmatch(fold(label)))


def find_date_meaning(header: str) -> DateMeaning | None:
    return next(
        (name for name, words in _DATE_MEANINGS.items() if words.search(fold(header))), None
    )
