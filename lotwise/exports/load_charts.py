"""Excel's own charts of load against capacity. They refer to the cells of the load sheet."""

from openpyxl import Workbook
from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.title import title_maker
from openpyxl.drawing.line import LineProperties
from openpyxl.worksheet.worksheet import Worksheet

from lotwise.exports.cells import WHOLE, cell
from lotwise.exports.sheets import MOST_ROWS, fit_to_page
from lotwise.reports.load import ORDER_HOURS, busiest_first
from solver.model.result import Result

MOST_CHARTS = 24
_BARS = {ORDER_HOURS: "B9AEDC", "Run (h)": "3C7DB8", "Setup (h)": "E9B44C"}
_ROWS_PER_CHART = 17


def add_load_charts(workbook: Workbook, result: Result, load: Worksheet, columns: list[str]) -> None:
    """`load` holds `load_in_detail`, whose `columns` are given. The busiest resources come first."""
    sheet = workbook.create_sheet("Load charts")
    sheet.sheet_view.showGridLines = False
    fit_to_page(sheet)
    horizon = len(result.periods)
    resources = [at for at in busiest_first(result) if (at + 1) * horizon <= MOST_ROWS][:MOST_CHARTS]
    for place, resource in enumerate(resources):
        first = 2 + resource * horizon
        cells = {name: Reference(load, at, first, at, first + horizon - 1) for at, name in enumerate(columns, 1)}
        row, column = divmod(place, 2)
        name = str(cell(sheet, result.problem.resources[resource]).value)  # without what XML cannot hold
        sheet.add_chart(_chart(name, cells), f"{'AL'[column]}{1 + row * _ROWS_PER_CHART}")


def _chart(name: str, cells: dict[str, Reference]) -> BarChart:
    chart = BarChart(grouping="stacked", overlap=100, gapWidth=40)
    for column in (column for column in _BARS if column in cells):
        series = Series(cells[column], title=column)
        series.graphicalProperties = GraphicalProperties(solidFill=_BARS[column])
        chart.append(series)
    chart.set_categories(cells["Period"])
    capacity = Series(cells["Capacity (h)"], title="Capacity (h); above it is overtime")
    capacity.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill="1E2933", w=22000))
    capacity.smooth = False
    line = LineChart()
    line.append(capacity)
    chart += line
    title = title_maker(name)
    title.overlay = False
    chart.title = title
    chart.legend.position = "b"
    chart.roundedCorners = False
    chart.width, chart.height = 17, 8.2
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.y_axis.number_format = WHOLE
    chart.y_axis.scaling.min = 0
    chart.y_axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="E3E8EE")))
    return chart
