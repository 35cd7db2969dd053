using WmsActors.Pipeline.Live;
using WmsActors.Plant.Model;

namespace WmsActors.ControlRoom.Modbus;

/// <summary>One line of the map as it is printed.</summary>
/// <param name="Address">As on the wire, from 0.</param>
/// <param name="Path">Null for the plant's own registers.</param>
public sealed record MappedRegister(int Address, string Type, string? Path, string Name);

/// <summary>Which register holds what: a block for the plant, and then one for each path.</summary>
public sealed class RegisterMap
{
    internal const int BlockSize = 200;

    private const int Version = 1;

    // Summing over the paths is left until a register needs it.
    private static readonly ImmutableArray<Register<Lazy<ImmutableArray<PathView>>>> PlantRegisters =
    [
        new(0, RegisterType.Float32, "word_order_check", _ => 1234.5),
        new(2, RegisterType.UInt16, "map_version", _ => Version),
        new(3, RegisterType.UInt16, "paths", paths => paths.Value.Length),
        new(4, RegisterType.UInt16, "paths_not_valid", paths => paths.Value.Count(path => path.ValidResult is null)),
        new(5, RegisterType.UInt16, "alarms_active", paths => paths.Value.Sum(PathRegisters.ActiveAlarms)),
        new(6, RegisterType.UInt16, "alarms_unacknowledged", paths => paths.Value.Sum(PathRegisters.UnacknowledgedAlarms)),
    ];

    private readonly Block?[] _blocks = new Block?[PathPlan.MaxModbusBlock + 1];
    private readonly List<string> _omissions = [];

    public RegisterMap(PlantPlan plant)
    {
        var claimed = plant.Stations.SelectMany(station => station.Paths).Select(path => path.ModbusBlock).OfType<int>();
        var free = new Queue<int>(Enumerable.Range(1, PathPlan.MaxModbusBlock).Except(claimed));
        var leftOut = new List<string>();
        foreach (var station in plant.Stations)
        {
            var registers = PathRegisters.Of(station);
            foreach (var path in station.Paths)
            {
                if (path.ModbusBlock is { } number || free.TryDequeue(out number))
                    _blocks[number] = new(path.Name, registers);
                else
                    leftOut.Add(path.Name);
            }
        }

        if (leftOut is [var first, ..])
        {
            _omissions.Add(
                $"there are blocks for {PathPlan.MaxModbusBlock} paths, which leaves out {leftOut.Count}, from {first} "
                + "on; modbus_block chooses which have one");
        }

        _omissions.AddRange(plant.Stations.SelectMany(PathRegisters.SpeciesOf).Distinct()
            .Where(species => species.Molecule > PathRegisters.MaxMolecule)
            .Select(species => $"{species.Name} has no register, because its molec_id is above {PathRegisters.MaxMolecule}"));
    }

    /// <summary>What the plant measures and the map has no room for, in sentences.</summary>
    public IReadOnlyList<string> Omissions => _omissions;

    public IEnumerable<MappedRegister> Registers() =>
        PlantRegisters.Select(register => Describe(0, null, register)).Concat(_blocks.SelectMany(
            (block, number) => block?.Registers.Select(register => Describe(number, block.Path, register)) ?? []));

    /// <summary>Fills <paramref name="bytes"/> with the registers from <paramref name="first"/> on.</summary>
    /// <remarks>Each path is taken from the board once, so its registers are all of one result.</remarks>
    /// <returns>False if any of them is in no block.</returns>
    internal bool TryRead(LiveBoard board, int first, Span<byte> bytes)
    {
        Span<byte> image = stackalloc byte[2 * BlockSize];
        for (var (number, offset) = Math.DivRem(first, BlockSize); !bytes.IsEmpty; (number, offset) = (number + 1, 0))
        {
            var count = Math.Min(bytes.Length / 2, BlockSize - offset);
            image.Clear();
            if (number == 0)
            {
                Write(PlantRegisters, new(board.Paths), image, offset, count);
            }
            else if (_blocks.ElementAtOrDefault(number) is { } block)
            {
                PathRegisters.WriteAbsent(image);
                Write(block.Registers, board.Find(block.Path)!, image, offset, count);
            }
            else
            {
                return false;
            }

            image.Slice(2 * offset, 2 * count).CopyTo(bytes);
            bytes = bytes[(2 * count)..];
        }

        return true;
    }

    private static void Write<T>(ImmutableArray<Register<T>> registers, T source, Span<byte> image, int offset, int count)
    {
        foreach (var register in registers)
        {
            if (register.Offset + 1 >= offset && register.Offset < offset + count)
                register.Write(image, source);
        }
    }

    private static MappedRegister Describe<T>(int block, string? path, Register<T> register) =>
        new(block * BlockSize + register.Offset, register.Type.ToString().ToLowerInvariant(), path, register.Name);

    private sealed record Block(string Path, ImmutableArray<Register<PathView>> Registers);
}
