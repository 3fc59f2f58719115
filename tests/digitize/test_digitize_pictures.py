"""Maps drawn from known losses are read back, or refused with the flag that they need."""

import matplotlib as mpl
import numpy as np
import pytest
from drawn_maps import KINDS, KnownMotor, draw, grid
from matplotlib import cbook
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from PIL import Image

from matcher.commands.digitize import digitize
from matcher.errors import InputError

MOTOR = KnownMotor()
LEVELS = np.arange(80, 96, 2)
AXES = {"plot_area": "70,50,560,450", "x_axis": "0:6000 rpm", "y_axis": "0:200 Nm"}


def fitted(result, rpm, torque):
    """The efficiency that a result's coefficients give, worked out without the product's model."""
    loss = 0.0
    for term, coefficient in result.totals["coefficients"].items():
        for factor in term.split("_"):
            coefficient *= {"const": 1, "rpm": rpm, "torque": torque}[factor.rstrip("23")] ** int(
                factor[-1] if factor[-1] in "23" else 1
            )
        loss += coefficient
    return rpm * np.pi / 30 * torque / (rpm * np.pi / 30 * torque + loss)


def assert_recovers(result, motor=MOTOR, points=0.5):
    for rpm, torque in motor.probes():
        assert fitted(result, rpm, torque) == pytest.approx(motor.efficiency(rpm, torque), abs=points / 100)
    assert result.totals["max_speed_rpm"] == pytest.approx(motor.top_rpm, rel=0.03)


def blank_chart(figure=None, place=(0.1, 0.1, 0.7, 0.8)):
    """Axes that fill pixels 70 to 560 and 50 to 450."""
    figure = figure or Figure((7, 5), dpi=100)
    axes = figure.add_axes(place, xlim=(0, 6000), ylim=(0, 200), xlabel="Speed (rpm)", ylabel="Torque (Nm)")
    return figure, axes


def banded_chart(figure=None, place=(0.1, 0.1, 0.7, 0.8), label="Efficiency (%)"):
    figure, axes = blank_chart(figure, place)
    left, bottom, width, height = place
    bar = figure.add_axes((left + 1.05 * width, bottom, 0.05 * width, height))
    figure.colorbar(axes.contourf(*grid(MOTOR), LEVELS), cax=bar, label=label)
    return figure, axes


def saved(figure, path, **options):
    figure.savefig(path, **options)
    return path


@pytest.mark.parametrize("seed", range(12))
def test_recovers_the_losses_from_any_style(tmp_path, seed):
    path, motor = draw(tmp_path, seed, KINDS[seed % len(KINDS)])
    assert_recovers(digitize(path), motor)


def test_reads_a_transparent_picture_and_tells_an_inverter_from_a_motor(tmp_path):
    figure, _ = banded_chart(label="Inverter efficiency")
    result = digitize(saved(figure, tmp_path / "Kennfeld ü 效率.png", transparent=True))
    assert_recovers(result)
    assert result.totals["peak_torque_nm"] == pytest.approx(200, rel=0.01)
    assert result.totals["efficiency_of"] == "inverter"
    assert "an inverter's, not a motor's" in result.warnings[0]


def test_finds_the_map_in_a_datasheet(tmp_path):
    with PdfPages(tmp_path / "sheet.pdf") as pages:
        cover = Figure((8.3, 11.7))
        cover.text(0.1, 0.9, "Dimensions")
        pages.savefig(cover)
        page, axes = banded_chart(Figure((8.3, 11.7)), (0.15, 0.1, 0.5, 0.25))
        axes.set_title("Efficiency map")
        blank_chart(page, (0.15, 0.6, 0.5, 0.25))[1].plot([0, 3000, 6000], [200, 200, 100])
        pages.savefig(page)
    assert_recovers(digitize(tmp_path / "sheet.pdf"))
    with pytest.raises(InputError, match="last page is 2"):
        digitize(tmp_path / "sheet.pdf", page=3)


def test_takes_the_ratings_from_curves_that_are_named(tmp_path):
    figure, axes = blank_chart()
    axes.clabel(axes.contour(*grid(MOTOR), [80, 86, 89, 91, 92], colors="r"), fmt="%g")
    axes.plot([0, 6000], [60, 60], "k--")
    axes.text(2500, 63, "Continuous torque")
    result = digitize(saved(figure, tmp_path / "map.png"))
    assert dict(result.blocks[1].items)["Continuous"].startswith(("up to 60.", "up to 59."))


def test_a_map_without_axes_or_labels_is_refused_and_then_finished_by_hand(tmp_path):
    figure, axes = blank_chart()
    places = [(1000, 100), (1500, 100), (2200, 100), (3500, 120)]
    levels = [100 * MOTOR.efficiency(*place) for place in places]
    axes.contour(*grid(MOTOR), levels, colors="k")
    axes.set(xticks=[], yticks=[])
    path = saved(figure, tmp_path / "bare.png")
    with pytest.raises(InputError, match=r"--plot-area.*--x-axis.*--y-axis"):
        digitize(path)
    points = [f"{rpm},{torque},{level:.2f}" for (rpm, torque), level in zip(places, levels, strict=True)]
    assert_recovers(digitize(path, point=points, **AXES))


def test_bands_without_a_bar_are_refused_and_then_read_by_their_colours(tmp_path):
    figure, axes = blank_chart()
    colours = [mpl.colors.to_hex(colour) for colour in mpl.colormaps["plasma"](np.linspace(0, 1, len(LEVELS) - 1))]
    axes.contourf(*grid(MOTOR), LEVELS, colors=colours)
    path = saved(figure, tmp_path / "bands.png")
    with pytest.raises(InputError, match="--colour"):
        digitize(path)
    assert_recovers(digitize(path, colour=[f"{c}={low}:{low + 2}" for c, low in zip(colours, LEVELS, strict=False)]))


def test_labels_that_contradict_the_bar_stop_the_run_until_its_range_is_given(tmp_path):
    figure, axes = banded_chart()
    axes.clabel(axes.contour(*grid(MOTOR), LEVELS[2:], colors="k"), fmt="%g")
    figure.axes[1].set_yticks(LEVELS, [str(level - 10) for level in LEVELS])
    path = saved(figure, tmp_path / "map.png")
    with pytest.raises(InputError, match=r"disagree with its colour bar.*--bar-range"):
        digitize(path)
    assert_recovers(digitize(path, bar_range="80:94"))


def test_a_misread_tick_is_outvoted(tmp_path):
    figure, axes = banded_chart()
    axes.set_xticks(range(0, 7000, 1000), ["0", "1000", "2000", "8000", "4000", "5000", "6000"])
    assert_recovers(digitize(saved(figure, tmp_path / "map.png")))


@pytest.mark.parametrize(
    ("y_title", "bar_title", "message"),
    [("Power (kW)", "Efficiency", "--y-axis"), ("Torque (Nm)", "Power factor", "does not name efficiency")],
)
def test_maps_of_other_things_are_refused(tmp_path, y_title, bar_title, message):
    figure, axes = banded_chart(label=bar_title)
    axes.set_ylabel(y_title)
    with pytest.raises(InputError, match=message):
        digitize(saved(figure, tmp_path / "map.png"))


def test_a_photo_is_refused():
    with pytest.raises(InputError, match="no evenly spaced tick labels"):
        digitize(cbook.get_sample_data("grace_hopper.jpg", asfileobj=False))


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".pdf"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, suffix):
    path = saved(banded_chart()[0], tmp_path / f"map{suffix}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="damaged"):
        digitize(path)


def test_a_picture_over_fifty_megapixels_is_refused(tmp_path):
    Image.new("1", (8000, 6300)).save(tmp_path / "huge.png")
    with pytest.raises(InputError, match="50 megapixels"):
        digitize(tmp_path / "huge.png")
