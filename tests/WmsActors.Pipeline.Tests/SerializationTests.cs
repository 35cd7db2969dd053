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
