using System.Text.Json;
using WmsActors.Formats.Results;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Files.Tests;

public sealed class ResultWriterTests
{
    private static readonly ResultRecord Sample = new(
        "cell", new DateTimeOffset(2026, 1, 5, 11, 0, 0, 60, TimeSpan.FromHours(1)), "r1", 17,
        new(RetrievalMethod.Refined, ResultStatus.OutOfSpec, ["poor_fit", "beam_weak"], 1000.1
            + 0.2, double.NaN, [new("H2O", 0.05, null)], 1,
            [new("a", 0.03, double.PositiveInfinity, 3.9, null, [new(2, 0.1), new(4, null)])]),
        FramesUsed: 3, FramesRejected: 1, Simulated: true);

    [Fact]
    public void Json_keeps_to_the_contract() => Assert.Equal(
        """
        {"path":"cell","time":"2026-01-05T10:00:00.060Z","run":"r1","sequence":17,"method":"refined","status":"out_of_spec",
        "reasons":["poor_fit","beam_weak"],"temperature_k":1000.3000000000001,"temperature_sd_k":null,"mole_fraction":{"H2O":0.05},
        "mole_fraction_sd":{"H2O":null},"pressure_atm":1,"lasers":[{"name":"a","area_per_cm":0.03,"fwhm_per_cm":null,
        "modulation_index":3.9,"transmission":null,"harmonics":{"2":0.1,"4":null}}],"frames_used":3,"frames_rejected":1,"simulated":true}
        """.ReplaceLineEndings(""),
        ResultJson.Serialize(Sample));

    [Fact]
    public void Times_finer_than_a_millisecond_round_trip()
    {
        var time = Sample.Time!.Value.AddTicks(1);

        Assert.Equal(
            time, JsonElement.Parse(ResultJson.Serialize(Sample with { Time = time })).GetProperty("time").GetDateTimeOffset());
    }

    [Fact]
    public void Csv_has_a_cell_for_every_column_and_no_formulas()
    {
        using var text = new StringWriter();

        new CsvResultWriter(text, new(["CO2", "H2O"], ["a"], [2, 6])).Write(Sample with { Path = "=1+\"2\"", Time = null });

        Assert.Equal(
            "path,time,run,sequence,method,status,reasons,temperature_k,temperature_sd_k,mole_fraction.CO2,mole_fraction_sd.CO2,"
            + "mole_fraction.H2O,mole_fraction_sd.H2O,pressure_atm,a.area_per_cm,a.fwhm_per_cm,a.modulation_index,a.transmission,"
            + "a.harmonics.2,a.harmonics.6,frames_used,frames_rejected,simulated\n"
            + "\"'=1+\"\"2\"\"\",,r1,17,refined,out_of_spec,poor_fit "
            + "beam_weak,1000.3000000000001,,,,0.05,,1,0.03,,3.9,,0.1,,3,1,true\n",
            text.ToString());
    }
}
