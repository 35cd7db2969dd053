using System.Buffers.Binary;
using WmsActors.Formats.Results;
using WmsActors.Pipeline.Live;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.ControlRoom.Modbus;

/// <summary>One value in a block of registers that describes a <typeparamref name="T"/>.</summary>
/// <param name="Offset">From the start of the block.</param>
internal sealed record Register<T>(int Offset, RegisterType Type, string Name, Func<T, double?> Of)
{
    public void Write(Span<byte> block, T source)
    {
        var (place, value) = (2 * Offset, Of(source));
        switch (Type)
        {
            case RegisterType.Float32:
                BinaryPrimitives.WriteSingleBigEndian(block[place..], value is { } known ? (float)known : PathRegisters.NaN);
                break;
            case RegisterType.UInt32:
                BinaryPrimitives.WriteUInt32BigEndian(block[place..], unchecked((uint)(long)(value ?? 0)));
                break;
            default:
                BinaryPrimitives.WriteUInt16BigEndian(block[place..], (ushort)Math.Min(value ?? 0, ushort.MaxValue));
                break;
        }
    }
}

internal enum RegisterType
{
    UInt16,
    UInt32,
    Float32,
}

/// <summary>The layout of a path's block. Control systems are configured against it: never move or reuse an offset.</summary>
internal static class PathRegisters
{
    /// <summary>A species' place follows from HITRAN's number for its molecule, and so from nothing else in the plant.</summary>
    public const int MaxMolecule = 70;

    /// <summary>0x7FC00000. That of .NET has its sign bit set.</summary>
    public static readonly float NaN = BitConverter.UInt32BitsToSingle(0x7FC0_0000);

    private const int MoleFractions = 20;
    private const int Transmissions = 164;
    private const int MaxLasers = 16;

    private static readonly ImmutableArray<Register<PathView>> Common =
    [
        new(0, RegisterType.Float32, "temperature_k", path => path.ValidResult?.TemperatureK),
        new(2, RegisterType.Float32, "temperature_sd_k", path => path.ValidResult?.TemperatureSdK),
        new(4, RegisterType.Float32, "transmission", path => path.ValidResult?.Transmission()),
        new(6, RegisterType.Float32, "pressure_atm", path => path.ValidResult?.PressureAtm),
        new(8, RegisterType.UInt16, "status", path => CodeOf(path.Status)),
        new(9, RegisterType.UInt16, "flags", path => FlagsOf(path)),
        new(10, RegisterType.UInt32, "counter", path => path.Counter),
        new(12, RegisterType.Float32, "age_s", path => path.Age?.TotalSeconds),
        new(14, RegisterType.UInt32, "sequence", path => path.Latest?.Sequence),
        new(16, RegisterType.UInt32, "time_s", path => path.Latest?.Time?.ToUnixTimeSeconds()),
        new(18, RegisterType.UInt16, "time_ms", path => path.Latest?.Time?.Millisecond),
        new(19, RegisterType.UInt16, "alarms_active", path => ActiveAlarms(path)),
        new(20, RegisterType.UInt16, "alarms_unacknowledged", path => UnacknowledgedAlarms(path)),
    ];

    /// <summary>Those that the station's paths have, in the order of their offsets.</summary>
    public static ImmutableArray<Register<PathView>> Of(StationPlan station) =>
    [
        .. Common,
        .. SpeciesOf(station).Where(species => species.Molecule <= MaxMolecule).Select(species => new Register<PathView>(
            MoleFractions + 2 * species.Molecule, RegisterType.Float32, $"mole_fraction.{species.Name}",
            path => path.ValidResult?.Species.FirstOrDefault(one => one.Name == species.Name)?.MoleFraction)),
        .. station.Lasers.Select((laser, index) => new Register<PathView>(
            Transmissions + 2 * index, RegisterType.Float32, $"{laser.Name}.transmission",
            path => path.ValidResult?.Lasers.FirstOrDefault(one => one.Name == laser.Name)?.Transmission)),
    ];

    public static IEnumerable<(int Molecule, string Name)> SpeciesOf(StationPlan station)
    {
        var measured = ResultColumns.Of([station.SettingsFor(station.Paths[0])]).Species;
        return station.Lasers.SelectMany(laser => laser.Settings.Lines.Isotopologues)
            .Where(absorber => measured.Contains(absorber.Species))
            .Select(absorber => (absorber.Id.Molecule, absorber.Species)).Distinct().Order();
    }

    /// <summary>A species or laser that the path lacks must not read as 0, which is a valid value.</summary>
    public static void WriteAbsent(Span<byte> block)
    {
        for (var molecule = 1; molecule <= MaxMolecule; molecule++)
            BinaryPrimitives.WriteSingleBigEndian(block[(2 * (MoleFractions + 2 * molecule))..], NaN);
        for (var laser = 0; laser < MaxLasers; laser++)
            BinaryPrimitives.WriteSingleBigEndian(block[(2 * (Transmissions + 2 * laser))..], NaN);
    }

    public static int ActiveAlarms(PathView path) => path.Alarms.Count(alarm => alarm.IsActive);

    public static int UnacknowledgedAlarms(PathView path) => path.Alarms.Count(alarm => !alarm.IsAcknowledged);

    // NE 107's signals, as OPC UA for Devices numbers them (OPC 10000-100, 4.5.4).
    private static int CodeOf(ResultStatus status) => status switch
    {
        ResultStatus.Good => 0,
        ResultStatus.Check => 2,
        ResultStatus.OutOfSpec => 3,
        ResultStatus.Maintenance => 4,
        _ => 1,
    };

    private static int FlagsOf(PathView path) =>
        (path.ValidResult is not null ? 1 : 0) | (path.IsStale ? 2 : 0)
        | (path.Latest is { Simulated: true } ? 4 : 0) | (path.LivePressureAtm is not null ? 8 : 0);
}
