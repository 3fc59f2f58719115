from matcher.cli.output import BoatFile, Catalogs, CsvFile, HtmlFile, JsonFile, MatchFile, Outputs, PlotsFolder, Rank


def run(
    boat: BoatFile,
    match: MatchFile = None,
    rank: Rank = 1,
    catalog: Catalogs = None,
    csv: CsvFile = None,
    json: JsonFile = None,
    html: HtmlFile = None,
    plots: PlotsFolder = None,
) -> None:
    """Battery, diesel and hybrid drivelines over the same day."""
    from matcher.commands.compare import compare

    Outputs(csv, json, html, plots).deliver(lambda _: compare(boat, match=match, rank=rank, catalogs=catalog or ()))
