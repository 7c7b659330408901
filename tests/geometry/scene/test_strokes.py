from geometry.scene.strokes import Layer, Measure, Text, Viewing, uncrowded

VIEWING = Viewing(dot=0.001)


def test_a_dimension_moves_out_from_under_a_name_and_keeps_its_ends():
    measure = Measure(0j, 0.2 + 0j, 0.03)
    name = Text(Layer.LABELS, "B", 0.1 + 0.04j)
    moved, _ = uncrowded([measure, name], VIEWING)
    assert (moved.start, moved.end) == (0, 0.2)
    assert moved.text(VIEWING).centre.imag - name.centre.imag > name.size * VIEWING.dot


def test_dimensions_with_room_stay_where_they_are():
    measures = [Measure(0j, 0.2 + 0j, 0.03), Measure(0j, 0.2 + 0j, -0.03)]
    assert uncrowded(measures, VIEWING) == measures
