namespace WmsActors.Files.Tests.Support;

/// <summary>
/// Damages a file in seeded ways, and holds a reader to its promise: a result or a refusal, soon, in bounded memory.
/// </summary>
internal static class Mutations
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly byte[][] Poisons =
    [
        [0], [255], [127], [128], [0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [0, 0, 0, 64],
        [255, 255, 255, 255, 255, 255, 255, 127],
        .. "\n \r , ; \t \" # - e999 nan [ ]] { = 99999999999999999999".Split(' ').Select(System.Text.Encoding.ASCII.GetBytes),
    ];

    /// <summary>WMS_MUTATIONS raises the count for a longer search.</summary>
    private static int Count => int.TryParse(Environment.GetEnvironmentVariable("WMS_MUTATIONS"), out var count) ? count : 150;

    public static async Task SurviveAsync(byte[] original, Action<byte[]> read, long maxAllocatedBytes = 100 << 20)
    {
        read(original);
        var refused = 0;
        for (var seed = 0; seed < Count; seed++)
        {
            var damaged = Damage(original, new Random(seed));
            var (problem, allocatedBytes) = await Task.Run(() =>
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                return (Record.Exception(() => read(damaged)), GC.GetAllocatedBytesForCurrentThread() - before);
            }).WaitAsync(Patience);

            Assert.True(problem is null or InputException, $"Seed {seed}: {problem}");
            Assert.True(allocatedBytes < maxAllocatedBytes, $"Seed {seed} allocated {allocatedBytes} bytes: {problem}");
            refused += problem is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, Count - 1);
    }

    private static byte[] Damage(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 1; edits--)
        {
            // Headers come first, and are where the lengths are.
            var at = random.Next(random.Next(2) == 0 ? bytes.Count : Math.Min(bytes.Count, 4096));
            var (poison, length) = (Poisons[random.Next(Poisons.Length)], Math.Min(random.Next(1, 40), bytes.Count - at));
            switch (random.Next(10))
            {
                case 0: bytes.RemoveRange(at + 1, bytes.Count - at - 1); break;
                case 1: bytes.RemoveRange(at, length); break;
                case 2: bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length)); break;
                case 3: bytes.InsertRange(at, poison); break;
                case 4 or 5: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                default:
                    bytes.RemoveRange(at, Math.Min(poison.Length, bytes.Count - at));
                    bytes.InsertRange(at, poison);
                    break;
            }
        }

        return [.. bytes];
    }
}
