"""The fitted intervals, and what they mean for R, in sentences."""

from epibulletin.sections.rt.view import name_trend
from epibulletin.sections.transmission.compute import GENERATION, SERIAL
from epibulletin.sections.transmission.view import SHARE, View


def write_headline(view: View) -> str:
    key, mean = "headline.share" if view.share else "headline.serial", view.rows[SERIAL, "mean"]
    return view.words(key, pairs=view.result.fit.pairs, share=view.share, mean=mean)


def write_explanation(view: View) -> list[str]:
    words, note = view.words, view.settings.note
    return [
        words("pairs", first=view.result.first, last=view.result.last),
        *([words.text(note)] if note else []),
        words("serial", mean=view.rows[SERIAL, "mean"]) if view.share else words("no_incubation"),
    ]


def describe_choices(view: View) -> list[str]:
    if (table := view.result.sensitivity) is None:
        return []
    low, high = (view.words.number(value, 2) for value in (table["rt"].min(), table["rt"].max()))
    means, trends = table["generation_mean"], table["trend"].unique()
    key = "choices.same" if low == high else "choices.range"
    span = view.say(key, low=low, high=high, shortest=means.min(), longest=means.max())
    trend = name_trend(view.words.scoped("rt"), trends[0], table["rt"].iloc[0])
    agreement = "choices.one_trend" if len(trends) == 1 else "choices.trends"
    return [span, view.words(agreement, trend=trend)]


def write_caveats(view: View) -> list[str]:
    words, fit = view.words, view.result.fit
    caveats = [words("caveat.traced")]
    if view.share:
        caveats.append(words("caveat.incubation", other=view.rows[GENERATION, SHARE]))
    if unknown := fit.spread_unknown:
        caveats.append(words(f"caveat.spread.{'both' if len(unknown) > 1 else unknown[0]}"))
    if count := fit.incomplete_pairs:
        caveats.append(words("caveat.incomplete", count=count))
    return caveats


def write_method(view: View) -> str:
    words, settings = view.words, view.settings
    family = words(f"family.{view.rows[SERIAL, 'mean'].distribution}")
    sentences = [words("method.serial", family=family, resamples=settings.resamples)]
    if settings.incubation_mean:
        family = words(f"family.{settings.incubation_distribution}")
        mean, sd = settings.incubation_mean, settings.incubation_sd
        sentences.append(words("method.incubation", family=family, mean=mean, sd=sd))
    if view.result.observed_until:
        sentences.append(words("method.truncation", day=view.result.observed_until))
    return words("paragraph", sentences=sentences)
