"""Prints an ABI description without the fields that its structs were free to gain since a release.

usage: hide_growth.py RELEASED.abi PRESENT.abi

abidiff can be told to allow fields at the end of a struct, but it then also passes other changes to
that struct. With the new fields taken out beforehand, it needs no suppression.

New typedefs are hidden too. abidiff reports one as a change, though no compiled host can tell.
"""

import sys
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

# These are elements of arrays, members of other structs, or both given and taken by the host.
CANNOT_GROW = {"rio_edit", "rio_part", "rio_peer", "rio_place", "rio_point", "rio_usage"}


def structs(description: Element) -> list[Element]:
    return [each for each in description.iter("class-decl") if "size-in-bits" in each.attrib]


def offset(member: Element) -> int:
    return int(member.attrib["layout-offset-in-bits"])


def first_free_bit(released: Element) -> int:
    """Gives the least offset at which a new field harms no host of the release."""
    members = released.findall("data-member")
    filled_by_host = members[0].find("var-decl[@name='size']") is not None
    # A host's `size` covers the padding at the end, which holds anything at all.
    return int(released.attrib["size-in-bits"]) if filled_by_host else offset(members[-1]) + 1


def hide_growth(released: Element, present: Element) -> None:
    for member in present.findall("data-member"):
        if offset(member) >= first_free_bit(released):
            present.remove(member)
            present.set("size-in-bits", released.attrib["size-in-bits"])


def hide_new_typedefs(release: Element, description: Element) -> None:
    """Makes each use of a new typedef a use of the type that it stands for."""
    released = {each.get("name") for each in release.iter("typedef-decl")}
    meanings = {each.attrib["id"]: each.attrib["type-id"]
                for each in description.iter("typedef-decl") if each.get("name") not in released}
    for use in description.iter():
        while use.get("type-id") in meanings:
            use.set("type-id", meanings[use.attrib["type-id"]])


def main(released_path: str, present_path: str) -> None:
    release = ElementTree.parse(released_path).getroot()
    released = {each.get("name"): each for each in structs(release)}
    description = ElementTree.parse(present_path).getroot()
    for present in structs(description):
        name = present.get("name")
        if name in released and name not in CANNOT_GROW:
            hide_growth(released[name], present)
    hide_new_typedefs(release, description)
    # abidiff knows a description by its first tag, and reads no XML declaration.
    print(ElementTree.tostring(description, encoding="unicode"))


if __name__ == "__main__":
    main(*sys.argv[1:])
