from tests.techniques.support import leaves_alone, left, matrix


def test_a_universal_goes_if_every_partner_clashes_further_out():
    assert left("ble", "e 1, a 2, e 3", "1 2 3, -1 -2 -3") == matrix("1 3, -1 -3")


def test_a_clash_on_a_deeper_variable_does_not_block():
    assert leaves_alone("ble", "a 2, e 1 3", "1 2 3, -1 -2 -3")
