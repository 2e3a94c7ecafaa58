from hypothesis import given
from hypothesis import strategies as st

from mobileauth.services.sheets.packed import Packed


@given(st.sampled_from([0, 1, 999, 1000, 2001]), st.slices(2100))
def test_it_behaves_as_a_list_does(length, part):
    packed, plain = Packed(), [(number, str(number)) for number in range(length)]
    for item in plain:
        packed.append(item)
    assert (len(packed), list(packed), packed[part]) == (length, plain, plain[part])
    assert not plain or packed[-1] == plain[-1]
