"""What to see in a sweep or a search, in a sentence or two computed from the results."""

from osmt.evaluation.yardsticks import YARDSTICKS
from osmt.features.lab.charts import cell_meaning, value_in_words
from osmt.features.lab.summaries import Mean, Summary, label_of
from osmt.features.lab.worst import Found
from osmt.support.wording import counted, listed

_TIE = 0.01  # of the LP


def one_instance(summary: Summary) -> str:
    measured = summary.table[summary.table["ratio"].notna()]
    if summary.has_warnings:
        return "Hollow points rest on too few runs, and are unreliable."
    if lesson := _of_scale(summary):
        return lesson
    curves = {policy: means for policy in summary.policies if (means := summary.ratios(policy))}
    policy, own = max(curves.items(), key=lambda curve: abs(curve[1][-1].value - curve[1][0].value))
    first, last = f"{own[0].value:.3f}", f"{own[-1].value:.3f}"
    change = f"{label_of(policy)} moves most, from {first} to {last}."
    if first == last or abs(own[-1].value - own[0].value) <= own[0].margin + own[-1].margin:
        change = f"{'Every policy' if len(curves) > 1 else label_of(policy)} ends about where it starts."
    simulated = measured["runs"] > 0
    source = "simulated" if simulated.all() else "exact where that is quick" if simulated.any() else "exact"
    share = (
        f"{'the least share' if summary.has_bounds else 'a share'} of {summary.yardstick} at its own setting"
    )
    return f"{change} Each point is {share}, and is {source}."


def curves(summary: Summary) -> str:
    """Who leads at each end, and the lowest that any policy fell."""
    if lesson := _of_scale(summary):
        return lesson
    means = {policy: summary.ratios(policy) for policy in summary.policies}
    policy, lowest = min(
        ((policy, mean) for policy, own in means.items() for mean in own), key=lambda pair: pair[1].each[0]
    )
    or_more = " or more" * summary.has_bounds
    worst = f"The worst single case is {label_of(policy)} at {lowest.each[0]:.3f}{or_more}."
    if len(means) == 1:
        return worst
    settings = [(value,) for value in summary.values[0]]
    settings = [at for at in settings if any(mean.setting == at for own in means.values() for mean in own)]
    leads = [_lead(summary, means, setting) for setting in settings]
    if len(set(leads)) == 1:
        return f"{leads[0]} all along. {worst}"
    changed = max(place for place, lead in enumerate(leads) if lead != leads[0])
    first, last = (value_in_words(summary.varied[0], settings[place][0]) for place in (0, changed))
    return f"At {first}, {leads[0]}; at {last}, {leads[changed]}. {worst}"


def _of_scale(summary: Summary) -> str | None:
    """Who closes in on the sequence LP as stock grows, and who stays on a guarantee."""
    means = {policy: own for policy in summary.policies if len(own := summary.ratios(policy)) > 1}
    if not means or not summary.ceilings(best := max(means, key=lambda policy: means[policy][-1].value)):
        return None
    first, last = (means[best][end].value / summary.ceilings(best)[end] for end in (0, -1))
    if last - first < _TIE:
        return None
    verb = "closes in on" if 1 - last < (1 - first) / 2 else "gains on"
    gain = f"from {first:.0%} of it to {last:.0%}"
    lesson = f"As stock grows, {label_of(best)} {verb} the sequence LP's bound, {gain}."
    stuck = [
        label_of(policy)
        for policy, own in means.items()
        if own[-1].value - own[0].value < _TIE
        and all(mean.guarantee and abs(mean.value - mean.guarantee) <= mean.margin + _TIE / 2 for mean in own)
    ]
    if stuck:
        stays = (
            "stays on its guarantee: it holds" if len(stuck) == 1 else "stay on their guarantees: they hold"
        )
        lesson += f" {listed(stuck)} {stays} back as if every copy were the last."
    return lesson


def _lead(summary: Summary, means: dict[str, list[Mean]], setting: tuple) -> str:
    here = {policy: mean.value for policy, own in means.items() for mean in own if mean.setting == setting}
    best, *others = sorted(here, key=lambda policy: -here[policy])
    level = [
        other
        for other in others
        if any(gap.setting == setting and gap.within_noise for gap in summary.differences(best, other))
    ]
    # With few instances, a wide gap can be within noise. That is no tie.
    if any(here[best] - here[other] > _TIE for other in level):
        rivals = [label_of(policy) for policy in summary.policies if policy in level]
        return f"{label_of(best)} leads (within noise of {listed(rivals)})"
    names = [label_of(policy) for policy in summary.policies if policy in (best, *level)]
    return f"{listed(names)} {'share the lead' if level else 'leads'}"


def difference_map(summary: Summary) -> str:
    first, second = summary.policies[:2]
    cells = summary.differences(first, second)
    clear = [cell.value for cell in cells if not cell.within_noise]
    wins = {first: [gap for gap in clear if gap > 0], second: [-gap for gap in clear if gap < 0]}
    sentences = [
        f"{label_of(policy)} is ahead in {counted(len(gaps), 'cell')}, by up to {max(gaps):.3f}."
        for policy, gaps in wins.items()
        if gaps
    ]
    if level := len(cells) - len(clear):
        sentences.append(f"In {counted(level, 'cell')} the 95% interval takes in 0.")
    return " ".join([cell_meaning(summary), *sentences])


def search(policy: str, against: str, record: Found) -> str:
    lead = f"{label_of(policy)} earns {record.ratio:.1%} of {YARDSTICKS[against]} here"
    if record.guarantee is None:
        return f"{lead}. It has no guarantee on such instances."
    gap = record.ratio - record.guarantee
    if gap < -1e-9:
        return f"{lead}, below the published {record.guarantee:.2%}: a step of the proof fails here."
    return f"{lead}, {'which is' if gap < 5e-4 else f'{100 * gap:.1f} points above'} its guarantee."


def largest_loss(against: str, record: Found) -> str:
    """Where the reward goes missing."""
    due, earned, edge = max(
        zip(record.due, record.earned, record.instance.edges, strict=True), key=lambda e: e[0] - e[1]
    )
    if due - earned < 5e-4:
        return "Nothing is lost on any edge."
    return (
        f"Offering {edge.offline} to {edge.online} brings {due:.0%} of what {YARDSTICKS[against]} earns, "
        f"and the policy collects {earned / due:.0%} of that."
    )
