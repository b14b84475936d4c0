"""Weak spots by their definition."""


def spots_by_definition(ranking, weight):
    """Return `[worst, *lesser]` for each spot. `weight` gives a vertex's weight."""
    spots = []
    for failure in ranking:
        region = set(failure.cut_off_vertices())
        for held, members in spots:
            inside, outside = (
                (sum(map(weight, part)), len(part))
                for part in (region & held, region - held)
            )
            if inside > outside:
                members.append(failure)
                break
        else:
            spots.append((region, [failure]))
    return [members for _, members in spots]


def check_spots(ranking, weight):
    found = [[spot.worst, *spot.lesser] for spot in ranking.weak_spots()]
    assert found == spots_by_definition(ranking, weight)
