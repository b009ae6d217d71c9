"""What to see in a sweep or a search, in a sentence or two computed from the results."""

from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.yardsticks import YARDSTICKS
from osmt.features.lab.charts import cell_meaning, value_in_words
from osmt.features.lab.summaries import Mean, Summary, label_of
from osmt.features.lab.worst import Found
from osmt.support.wording import counted, listed, number, rounded_percent

_TIE = 0.01  # of the LP
_UNSEEN = 5e-4  # a smaller share reads as 0.0%
_ROUNDING = 1e-9


def one_instance(summary: Summary) -> str:
    """Describe the curves of a single instance: which moves most, and what a point is."""
    if summary.has_warnings:
        return "Hollow points are unreliable, for the reason below."
    if lesson := _lesson_of_scale(summary):
        return lesson
    share = "the least share" if summary.has_bounds else "a share"
    meaning = f"Each point is {share} of {summary.yardstick} at its own setting"
    is_exact = summary.are_exact()
    source = "exact" if is_exact.all() else "exact or simulated" if is_exact.any() else "simulated"
    return f"{_movement(summary)} {meaning}, and is {source}.".lstrip()


def curves(summary: Summary) -> str:
    """Describe the curves of a family: who leads at each end, and the lowest that any policy fell."""
    if lesson := _lesson_of_scale(summary):
        return lesson
    means = {policy: own for policy in summary.policies if (own := summary.ratios(policy))}
    lows = {policy: min(mean.each[0] for mean in own) for policy, own in means.items()}
    lowest = min(lows.values())
    names = listed([label_of(policy) for policy, low in lows.items() if low <= lowest + _ROUNDING])
    or_more = " or more" if summary.has_bounds else ""
    worst = f"The worst single case is {names} at {lowest:.3f}{or_more}."
    if len(means) == 1:
        return worst
    settings = [(value,) for value in summary.values[0]]
    settings = [at for at in settings if any(mean.setting == at for own in means.values() for mean in own)]
    leads = [_lead(summary, means, setting) for setting in settings]
    places = [value_in_words(summary.varied[0], value) for (value,) in settings]
    if len(leads) == 1:
        return f"At {places[0]}, {leads[0]}. {worst}"
    if len(set(leads)) == 1:
        return f"{leads[0][0].upper()}{leads[0][1:]} all along. {worst}"
    changed = max(place for place, lead in enumerate(leads) if lead != leads[0])
    return f"At {places[0]}, {leads[0]}; at {places[changed]}, {leads[changed]}. {worst}"


def _movement(summary: Summary) -> str:
    """Say which policy's curve ends farthest from its start, or nothing if no curve has two points."""
    curves = {policy: means for policy in summary.policies if len(means := summary.ratios(policy)) > 1}
    if not curves:
        return ""
    moves = {policy: abs(own[-1].value - own[0].value) for policy, own in curves.items()}
    movers = [
        policy for policy, own in curves.items() if moves[policy] > max(own[0].margin + own[-1].margin, 1e-3)
    ]
    if not movers:
        who = "Every curve" if len(curves) > 1 else label_of(next(iter(curves)))
        return f"{who} ends about where it starts."
    policy = max(movers, key=moves.__getitem__)
    others = [move for other, move in moves.items() if other != policy]
    verb = "moves most," if others and moves[policy] > max(others) + _ROUNDING else "moves"
    return f"{label_of(policy)} {verb} from {curves[policy][0].value:.3f} to {curves[policy][-1].value:.3f}."


def _lesson_of_scale(summary: Summary) -> str | None:
    """Say who closes in on the sequence LP as stock grows, and who stays on a guarantee, if anyone does."""
    means = {policy: own for policy in summary.policies if len(own := summary.ratios(policy)) > 1}
    if not means:
        return None
    best = max(means, key=lambda policy: means[policy][-1].value)
    if not (ceilings := summary.ceilings(best)):
        return None
    first, last = (min(means[best][end].value / ceilings[end], 1) for end in (0, -1))
    # A family's bars hold the spread between instances, which both ends share. Only the runs' noise counts.
    noise = 0 if summary.instances > 1 else sum(means[best][end].margin / ceilings[end] for end in (0, -1))
    if last - first < max(_TIE, noise):
        return None
    verb = "closes in on" if 1 - last < (1 - first) / 2 else "gains on"
    gain = f"from {rounded_percent(first)} of it to {rounded_percent(last)}"
    lesson = f"As stock grows, {label_of(best)} {verb} the sequence LP's bound, {gain}."
    stuck = [label_of(policy) for policy, own in means.items() if policy != best and _is_stuck(policy, own)]
    if not stuck:
        return lesson
    stays = (
        "stays on its dashed line: it holds" if len(stuck) == 1 else "stay on their dashed lines: they hold"
    )
    return f"{lesson} {listed(stuck)} {stays} back as if every copy were the last."


def _is_stuck(policy: str, means: list[Mean]) -> bool:
    """Whether this is an attenuation framework whose curve is level, and on its guarantee throughout."""
    return (
        policy in POLICIES
        and POLICIES[policy].uses_box
        and means[-1].value - means[0].value < _TIE
        and all(
            mean.guarantee and abs(mean.value - mean.guarantee) <= mean.margin + _TIE / 2 for mean in means
        )
    )


def _lead(summary: Summary, means: dict[str, list[Mean]], setting: tuple) -> str:
    """Say who leads at one setting. Two policies are compared only on the instances where both ran."""
    present = [policy for policy, own in means.items() if any(mean.setting == setting for mean in own)]
    if len(present) == 1:
        return f"only {label_of(present[0])} has a result"
    for policy in present:
        gaps = {
            other: gap
            for other in present
            if other != policy
            for gap in summary.differences(policy, other)
            if gap.setting == setting
        }
        if len(gaps) < len(present) - 1 or any(gap.value < -_ROUNDING for gap in gaps.values()):
            continue
        level = [other for other, gap in gaps.items() if gap.within_noise]
        if not level:
            return f"{label_of(policy)} leads"
        # With few instances, a wide gap can be within noise. That is no tie.
        if any(gaps[other].value > _TIE for other in level):
            return f"{label_of(policy)} leads (within noise of {listed([*map(label_of, level)])})"
        return f"{listed([label_of(each) for each in present if each in (policy, *level)])} share the lead"
    return "no policy beats all the others"


def difference_map(summary: Summary) -> str:
    """Describe a map of two policies: in how many cells each is ahead, and by how much."""
    first, second = summary.policies[:2]
    cells = summary.differences(first, second)
    clear = [cell.value for cell in cells if not cell.within_noise]
    wins = {first: [gap for gap in clear if gap > 0], second: [-gap for gap in clear if gap < 0]}
    sentences = [cell_meaning(summary)]
    for policy, gaps in wins.items():
        if gaps:
            most = f"{max(gaps):.3f}" if max(gaps) >= _UNSEEN else number(max(gaps), 1)
            by = f"up to {most}" if len(gaps) > 1 else most
            sentences.append(f"{label_of(policy)} is ahead in {counted(len(gaps), 'cell')}, by {by}.")
    if level := len(cells) - len(clear):
        sentences.append(f"In {counted(level, 'cell')} neither is clearly ahead.")
    return " ".join(sentences)


def search(policy: str, against: str, record: Found) -> str:
    """Say what a policy earns on the record holder, and how that stands to its guarantee."""
    lead = f"{label_of(policy)} earns {rounded_percent(record.ratio, 2)} of {YARDSTICKS[against]} here"
    if record.guarantee is None:
        return f"{lead}. It has no guarantee on such instances."
    gap, theory = record.ratio - record.guarantee, POLICIES[policy].theory_name
    points = f"{100 * abs(gap):.2f} points" if abs(gap) >= 1e-4 else "less than 0.01 points"
    if gap < -_ROUNDING:
        promised = rounded_percent(record.guarantee, 2)
        return f"{lead}, {points} below {theory}, {promised}: a step of the proof fails here."
    if gap <= _ROUNDING:
        return f"{lead}, which is {theory}."
    return f"{lead}, {points} above {theory}."


def largest_loss(against: str, record: Found) -> str:
    """Name the edge of the record holder on which most of the reward goes missing."""
    due, earned, edge = max(
        zip(record.due, record.earned, record.instance.edges, strict=True), key=lambda e: e[0] - e[1]
    )
    if due - earned <= _ROUNDING:
        return "Nothing is lost on any edge."
    if due - earned < _UNSEEN:
        return f"No edge loses as much as 0.05% of what {YARDSTICKS[against]} earns."
    return (
        f"Offering {edge.offline} to {edge.online} brings {_part(due)} of what {YARDSTICKS[against]} earns, "
        f"and the policy collects {_part(earned / due)} of that."
    )


def _part(share: float) -> str:
    """Write a share as "all", "none" or a percentage."""
    if share >= 1 - _ROUNDING:
        return "all"
    return "none" if share <= _ROUNDING else rounded_percent(share)
