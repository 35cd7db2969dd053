// The tests mostly wait for instruments, so more of them can run at once than there are cores.
[assembly: CollectionBehavior(MaxParallelThreads = 6)]

namespace WmsActors.Rack.Tests.Support;

/// <summary>A test that needs gcc, or runs whole processes at the instruments' real pace. It runs only when asked.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class RackFactAttribute : FactAttribute
{
    public RackFactAttribute() => Skip = WhySkipped;

    public static string? WhySkipped => string.IsNullOrEmpty(Environment.GetEnvironmentVariable("WMS_RACK_TESTS"))
        ? "WMS_RACK_TESTS is not set; see docs/instruments.md."
        : null;
}
