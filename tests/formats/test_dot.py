"""The DOT language."""

import pytest

import strongbridge as sb
from tests.support.reading import (
    arcs,
    check_every_cut_is_refused,
    read,
    refused,
    values,
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('digraph{a:s0->b; b->"x::y"; subgraph c{"x::y"->a}}', "ab bx::y x::ya"),
        ('digraph{a:p:n -> b:"q r":_ -> c}', "ab bc"),
        ("digraph{a -> {b c} -> subgraph {d; {e}} [w=1][v=2]}", "ab ac bd be cd ce"),
        ("digraph{{a->b a} -> c}", "ab ac bc"),
        ("digraph{a, b -> c, d}", "ac ad bc bd"),
        ("digraph{a -> {} -> b}", ""),
        ("digraph{subgraph s{a} b -> subgraph s{c}}", "ba bc"),
        ("digraph{{subgraph s{a}} b -> subgraph s{c}}", "bc"),
        ("digraph{a->b a->b a->a}", "aa ab ab"),
        ("Strict DiGraph G {a->b a->b; NODE [a=b] Edge[c=d] graph[] e=f}", "ab"),
        ("graph{a--b--c c--c}", "ab ba bc cb cc"),
        ("strict graph{a--b b--a}", "ab ba"),
        ('# 1 "x"\n/* a\n*/digraph/**/{//a->c\na/* -> d */->"/*b*/"}//', "a/*b*/"),
        ('digraph "g" + "h" {"a" + "b" -> "c\\\nd" + "e"}', "abcde"),
        (r'digraph{"a\"" -> "b\\" -> "\n"}', r'a"b\\ b\\\n'),
        ('digraph{a [label=<<b>"x -- y]</b>>] <a> -> "node"}', "anode"),
        ("digraph{-1->.5->1.->é}", "-1.5 .51. 1.é"),
        ("digraph{a [dir=back] a->b [dir=both]}", "ab"),
    ],
)
def test_edges(text, expected):
    assert arcs(text) == expected


def test_names():
    assert read('digraph{10 -> "9" -> -1}').vertices == (-1, 9, 10)
    assert read('digraph{1 -> 01; A; a; "a "}').vertices == ("1", "01", "A", "a", "a ")
    assert read("digraph{café}".encode("cp1252")).vertices == ("café",)
    assert read("digraph{}").vertices == ()


def test_labels_and_places():
    graph = read(r"""digraph{
        node [label="\N"]; a [pos="1,2.5!"]; b [label="x\ly &amp; \N\\n\l"]
        c [label=<<table><tr><td>p</td><td><b>q</b>r &lt;</td></tr></table>>]
        d [shape=record, label="{entry|{<s0>T|<s1>a\|b}}"]
        {node [color=red]; e; a}; f -> a [label=no]
    }""")
    assert values(graph) == {
        "label": {"b": "x\ny & b\\n", "c": "p qr <", "d": "entry | T | a|b"},
        "pos": {"a": "1,2.5!"},
        "x": {"a": 1.0},
        "y": {"a": 2.5},
        "shape": {"d": "record"},
        "color": {"e": "red"},
    }


def test_label_names_the_vertices():
    graph = read("digraph{a[n=7] b[n=3] a->b}", label="n")
    assert (graph.vertices, graph.edges) == ((3, 7), ((7, 3),))
    assert values(graph)["id"] == {7: "a", 3: "b"}
    refused("digraph{a[n=1] b[n=1]}", "both 'a' and 'b' have '1'", label="n")
    refused("digraph{a[n=1] b}", "'b' has no 'n'", label="n")
    refused("digraph{a[n=1]}", "no attribute 'm' .* 'n'", label="m")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph{\na--b}", "line 2: .* written '->'"),
        ("graph{a->b}", "written '->'"),
        ("digraph{a-b}", "not '-'"),
        ("digraph{2a -> b}", "'2a' is not a number"),
        ("digraph{1.2.3}", "is not a number"),
        ("digraph{a -> node}", "not 'node'"),
        ('digraph{\n"a\n}', "line 2: .* not closed"),
        ("digraph{a}\ndigraph{b}", "line 2: a second graph"),
        ("digraph{a} b", "the end of the file"),
        ("digraph{a\0}", "NUL"),
        (b"digraph{\xc3\xa9\n\xe9}", "line 2: .* mixed"),
    ],
)
def test_errors(text, message):
    refused(text, message)


def test_cut_off():
    text = 'strict digraph g {/*c*/ "é\\"":p -> {b; -1.5} [l=<<i>x</i>>] // d\n}'
    check_every_cut_is_refused(text, "dot")


def test_limits():
    many = " ".join(map(str, range(5000)))
    assert read("digraph{" + "{" * 200 + "a" + "}" * 201).vertices == ("a",)
    refused("digraph" + "{" * 100_000, "nesting", sb.TooLargeError)
    refused(f"digraph{{ {{{many}}} -> {{{many}}} }}", "imply", sb.TooLargeError)
    defaults = " ".join(f"k{i}=1" for i in range(5000))
    text = f"digraph{{ {many.replace(' ', ',')} [{defaults}] }}"
    refused(text, "imply", sb.TooLargeError)
