"""Faults for limits, closures, reopening, dependents, any weights and maps' geometry.

Each has the fields of `Fault` in faults.py.
"""

ACCESS = "access/test_access.py::test_every_loss"
JUNCTIONS = "formats/maps/test_junctions.py"
REOPENING = "questions/test_reopening.py::test_small_plans_against_every_set"

FAULTS = {
    "own_weight_is_a_dependent": (
        "access/dependents.py",
        "(own.take(label) - weights)",
        "own.take(label)",
        "kernels/test_dependents.py",
    ),
    "late_at_the_limit": (
        "access/listed.py",
        "if after > leg.routes.limit",
        "if after >= leg.routes.limit",
        ACCESS,
    ),
    "leaf_loses_a_segment": (
        "lines/segments.py",
        "min(first + _LEAF, len",
        "min(first + _LEAF - 1, len",
        "formats/maps/test_frontage.py",
    ),
    "rerouted_over_a_closed_edge": (
        "delays/closures.py",
        "not has_failed[w] and not is_closed[roads.number[e]]",
        "not has_failed[w]",
        "access/test_access.py",
    ),
    "funnel_loses_ended_trips": (
        "delays/funnels.py",
        "* reached - ended.take(at)",
        "* reached",
        "test_trips.py",
    ),
    "piece_with_a_way_round": (
        "delays/split_network.py",
        "np.asarray(search.low) >= parent",
        "np.asarray(search.low) >= parent - 1",
        "test_trips.py",
    ),
    "first_offer_is_kept": (
        "delays/reroutes.py",
        " or extra < self._key[i])",
        ")",
        ACCESS,
    ),
    "fork_is_in_a_chain": (
        "delays/spread.py",
        "minlength=self.n) == 2",
        "minlength=self.n) <= 3",
        "test_trips.py",
    ),
    "closed_road_reopens_longer": (
        "delays/ways_round.py",
        "lengths[closed] = self._lengths[closed]",
        "lengths[closed] = 2 * self._lengths[closed]",
        "questions/test_minutes.py::test_the_way_round_is_the_shortest",
    ),
    "failed_vertex_keeps_its_weight": (
        "failures/exact_table.py",
        "whole - self.weights.take(tails)",
        "whole",
        "inputs/test_any_weights.py",
    ),
    "points_equal_by_x_alone": (
        "lines/contacts.py",
        " or xy[2 * j + 1] != xy[2 * i + 1]",
        "",
        JUNCTIONS,
    ),
    "snap_goes_too_far": (
        "lines/junctions.py",
        "fits & (gap <= tolerance)",
        "fits & (gap <= 2 * tolerance)",
        JUNCTIONS,
    ),
    "one_leg_restores": (
        "remedies/reopening.py",
        "if other.is_reached[v]:",
        "if leg.is_reached[v]:",
        REOPENING,
    ),
    "way_back_not_turned": (
        "remedies/repairs.py",
        "forward[[1, 0, 2, 3]]",
        "forward[[0, 1, 2, 3]]",
        REOPENING,
    ),
    "nested_closure_is_a_top": (
        "spots/closures.py",
        "if self._tree.position[v] >= end:",
        "if self._tree.position[v] > end:",
        "multiple_failures/test_groups.py",
    ),
    "short_match_in_lz4": (
        "text/protobuf.py",
        "(token & 15) + 4",
        "(token & 15) + 3",
        "formats/maps/test_osm.py::test_each_kind_of_pbf_holds_what_libosmium_finds",
    ),
}
