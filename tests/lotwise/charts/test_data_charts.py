from lotwise.charts.bom_picture import bom_boxes, bom_picture
from lotwise.charts.rough_cut_load import rough_cut_load
from solver.first_plans.rough_cut import rough_cut, tightest_first
from solver.model.problem import Problem

PLANT = Problem.build(
    ["<b>Cart</b>", "Axle", "Wheel"],
    ["W1", "W2", "W3"],
    ["Lathe"],
    [(0, 1, 2), (0, 2, 1), (1, 2, 2)],
    demand=[[0, 10, 5], [0, 0, 0], [0, 0, 0]],
    lead_time=[0, 1, 0],
    initial_stock=[0, 4, 0],
    unit_time=[[0, 0.5, 0]],
    setup_time=[[0, 2, 0]],
    capacity=8,
)


def test_a_shared_component_stands_under_each_parent():
    boxes = bom_boxes(PLANT, [0], False, 10)
    assert [(box.item, box.column, box.row) for box in boxes] == [(0, 0, 0), (1, 1, 0), (2, 1, 1), (2, 2, 0)]
    labels = [text for trace in bom_picture(PLANT, boxes).data[1:] for text in trace.text]
    assert labels == ["&lt;b&gt;Cart&lt;/b&gt;", "Axle × 2", "Wheel", "Wheel × 2"]
    assert [box.is_cut for box in bom_boxes(PLANT, [2], True, 3)] == [False, False, True]


def test_the_rough_cut_nets_stock_and_offsets_lead_times():
    run, setup, capacity = rough_cut_load(PLANT, rough_cut(PLANT), [0]).data
    assert (list(run.y), list(setup.y), set(capacity.y)) == ([8, 5, 0], [2, 2, 0], {8})


def test_the_tightest_resource_is_the_fullest_and_not_the_most_used():
    plant = Problem.build(
        ["A"], range(2), ["Oven", "Saw", "Idle"], demand=10, unit_time=[[5], [1], [0]], capacity=[[100], [11], [0]]
    )
    assert tightest_first(plant)[0] == 1
