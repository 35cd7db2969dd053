using System.Runtime.Serialization;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Outbox;
using WmsActors.Pipeline.Paths;
using WmsActors.Pipeline.Serialization;
using WmsActors.Spectroscopy.Observations;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Pipeline.Tests;

public sealed class SerializationTests
{
    private static readonly Type[] Types =
        [.. typeof(ISerialized).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(ISerialized)))];

    public static TheoryData<string> TypeNames => [.. Types.Select(type => type.Name)];

    [Theory]
    [MemberData(nameof(TypeNames))]
    public void Every_field_of_every_message_survives_the_round_trip(string typeName)
    {
        foreach (var withNulls in new[] { false, true })
        {
            var message = (ISerialized)Filled.Instance(Types.Single(type => type.Name == typeName), withNulls);

            var read = WmsSerializer.Decode(WmsSerializer.Encode(message), WmsSerializer.ManifestOf(message));

            // Other nodes and snapshots get results, and no profiles.
            var expected = Filled.Flatten(message)
                .Where(line => message is not (Committed or PathState)
                    || !line.Contains(".Observation.Lasers", StringComparison.Ordinal));
            Assert.Equal(expected, Filled.Flatten(read));
        }
    }

    [Theory]
    [InlineData(typeof(ObservedEntry))]
    [InlineData(typeof(InterruptedEntry))]
    [InlineData(typeof(UpkeepEntry))]
    public void Every_field_of_an_outbox_entry_survives_the_round_trip(Type type)
    {
        var entry = (OutboxEntry)Filled.Instance(type, withNulls: false);

        Assert.Equal(Filled.Flatten(entry), Filled.Flatten(DeliveryMapping.ReadEntry(entry.ToBytes())));
    }

    [Fact]
    public void The_round_trip_reaches_the_deepest_fields()
    {
        Assert.Contains(Filled.Flatten(Filled.Instance(typeof(SettingsChanged), false)), line => line.Contains("PartitionSum.Coefficients[1]"));
        Assert.Contains(Filled.Flatten(Filled.Instance(typeof(Measured), false)), line => line.Contains("Harmonics[1].Counts[1]"));
    }

    [Fact]
    public void Stored_manifests_stay_as_they_are() => Assert.Equal(
        ["acknowledged", "alarm", "dropped", "gap", "interrupted", "measured", "pressure", "run", "settings", "state", "status",
            "upkeep"],
        Types.Where(type => type.IsAssignableTo(typeof(IPathEvent)) || type == typeof(PathState))
            .Select(type => WmsSerializer.ManifestOf((ISerialized)Filled.Instance(type, false)))
            .Order());

    [Fact]
    public void Stored_upkeep_reads_as_it_did()
    {
        Assert.Equal(
            new Upkeep.UpkeepDone("r", 3, EventMapping.TimeOf(7), new("s", "d") { Laser = "l", Value = 2, By = "b" }),
            WmsSerializer.Decode(Convert.FromHexString("0A0172100318072201732A016C3100000000000000403A0164420162"), "upkeep"));

        var observation = Protos.Observation.Parser.ParseFrom(Convert.FromHexString("1A0885010000003E5A00520163")).FromProto();
        Assert.Equal(("c", 0.125f), (observation.Conditions.Single(), observation.Lasers.Single().ModulationDepthPerCm));
    }

    // Spelled out from journal.proto, for what the sample journal of format 1 does not hold.
    [Fact]
    public void Stored_alarms_and_pressures_read_as_they_did()
    {
        const string Two = "0000000000000040", Set = $"0807 11{Two} 1A0162";
        static ISerialized Read(string manifest, string hex) =>
            WmsSerializer.Decode(Convert.FromHexString(hex.Replace(" ", "")), manifest);
        var time = EventMapping.TimeOf(7);

        var state = (PathState)Read("state", $"2A18 0A0161 120163 1807 21{Two} 2807 3007 3A0162 3009 4205 0A0161 1005 4A0E {Set}"
            + $" 3A15 0A0F 3A00 4200 51{Two} 5801 1003 1804");

        Assert.Equal(
            new AlarmChanged(time, "a", true) { Condition = "c", Value = 2 }, Read("alarm", $"0807 120161 1801 220163 29{Two}"));
        Assert.Equal(new AlarmAcknowledged(time, "a", "b"), Read("acknowledged", "0807 120161 1A0162"));
        Assert.Equal(new PressureSet(time, 2, "b"), Read("pressure", Set));
        Assert.Equal(
            new("a", "c", time) { Value = 2, ClearedAt = time, AcknowledgedAt = time, AcknowledgedBy = "b" },
            state.Alarms.All.Single());
        Assert.Equal(
            (9, 2, new("a", TimeSpan.FromMicroseconds(5))), (state.Measurements, state.LivePressureAtm, state.Excursions[0]));
        Assert.True(state.Latest is { Event: 3, Counter: 4, Measured: { LivePressureAtm: 2, IsLate: true } });
        Assert.True(((PathState)Read("state", "220161")).Alarms.IsActive("a"));
    }

    [Theory]
    [InlineData(typeof(RetrievalMethod), typeof(Protos.Method))]
    [InlineData(typeof(ResultStatus), typeof(Protos.Status))]
    [InlineData(typeof(BackgroundSource), typeof(Protos.Observation.Types.Source))]
    [InlineData(typeof(ScanShape), typeof(Protos.RetrievalSettings.Types.Shape))]
    public void Enums_have_the_numbers_that_journals_store(Type own, Type stored)
    {
        static IEnumerable<string> Values(Type type) =>
            Enum.GetValues(type).Cast<Enum>().Select(value => $"{value} = {value:D}".ToUpperInvariant());

        Assert.Equal(Values(stored), Values(own));
    }

    [Fact]
    public void The_largest_measurement_of_two_lasers_takes_at_most_2_kB()
    {
        int[] orders = [2, 4, 6, 8, 10];
        var filled = (Measured)Filled.Instance(typeof(Measured), withNulls: false);
        var measured = filled with
        {
            Run = "20260105T120000Z-0123abcd",
            Sequence = 5_000_000_000,
            SettingsEvent = 5_000_000_000,
            Observation = filled.Observation with
            {
                Conditions = ["depth_drifted"],
                Lasers = [.. filled.Observation.Lasers.Select(laser => laser with
                {
                    Harmonics = [.. orders.Select(order => new HarmonicProfile(order, 1, 1, [.. Enumerable.Repeat(short.MinValue, 64)]))],
                })],
            },
            Result = filled.Result with
            {
                Reasons = ["modulation_frequency", "background_stale"],
                Species = [new("H2O", 0.1, 0.001)],
                Lasers = [.. filled.Result.Lasers.Select(laser => laser with
                {
                    Name = "h2o-7185",
                    Harmonics = [.. orders.Select(order => new HarmonicPeak(order, 0.1))],
                })],
            },
        };

        Assert.InRange(WmsSerializer.Encode(measured).Length, 1280, 2000);
    }

    [Fact]
    public void Any_change_of_settings_changes_their_digest()
    {
        var station = Examples.Station("rack");
        var path = station.Paths[0];

        Assert.Equal(Examples.Settings.Digest, station.JournalSettingsFor(path).Digest);
        Assert.NotEqual(Examples.Settings.Digest, station.JournalSettingsFor(path with { LengthCm = 20.000001 }).Digest);
        Assert.NotEqual(Examples.Settings.Digest, (station with { AverageFrames = 2 }).JournalSettingsFor(path).Digest);
    }

    [Theory]
    [InlineData("measured")]
    [InlineData("System.Diagnostics.Process, System")]
    public void Damaged_or_unknown_messages_are_refused(string manifest) =>
        Assert.Throws<SerializationException>(() => WmsSerializer.Decode([0xFF, 0xFF, 0x01], manifest));
}
