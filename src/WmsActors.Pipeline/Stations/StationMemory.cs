using Google.Protobuf;
using WmsActors.Pipeline.Commands;
using WmsActors.Pipeline.Facts;
using WmsActors.Pipeline.Serialization;
using WmsActors.Plant.Model;
using WmsActors.Signals;
using WmsActors.Spectroscopy.Retrieval;
using FactBody = WmsActors.Pipeline.Protos.FactBody;

namespace WmsActors.Pipeline.Stations;

/// <param name="Background">Null if it does not suit the station as it is now.</param>
internal sealed record StoredBackground(DateTimeOffset Time, Background? Background);

/// <summary>What one station remembers across restarts and moves. It is thread-safe.</summary>
/// <remarks>
/// A background, a trim and a depth are each stored with the settings that they hold for, and ignored under others.
/// </remarks>
internal sealed class StationMemory(StationPlan plan, DemodulationPlan demodulation, NodeServices node)
{
    // These names are stored.
    private const string TripName = "trip", BackgroundOf = "background/", TrimOf = "trim/", DepthOf = "depth/";

    private readonly string _driveBasis = FactBasis.OfBackground(plan);
    private readonly Decoded?[] _backgrounds = new Decoded?[plan.Paths.Length];

    public Trip? Trip => TripOf(node.Facts, plan.Name);

    public static Trip? TripOf(FactStore facts, string station) => facts.Find(station, TripName) is { } fact
        ? Read(fact) switch
        {
            null => new(EventMapping.TimeOf(fact.Version), Reasons.LaserSwitchedOff, "the stored trip is damaged"),
            { Trip: { } trip } body => new(EventMapping.TimeOf(body.TimeUs), trip.Reason, trip.Detail),
            _ => null,
        }
        : null;

    /// <summary>The first cause stands until the reset.</summary>
    public Task LatchAsync(string reason, string detail) =>
        Trip is null ? SetAsync(TripName, new() { Trip = new() { Reason = reason, Detail = detail } }) : Task.CompletedTask;

    public Task<bool> ResetAsync() => SetAsync(TripName, new());

    /// <summary>Within its bound, even if that has been lowered.</summary>
    public double TrimK(int laser) =>
        Math.Clamp(Number(TrimOf, laser) ?? 0, -plan.Lasers[laser].MaxTrimK, plan.Lasers[laser].MaxTrimK);

    public Task SetTrimAsync(int laser, double trimK) => SetNumberAsync(TrimOf, laser, trimK);

    public double? DepthPerCm(int laser) => Number(DepthOf, laser);

    public Task SetDepthAsync(int laser, double depthPerCm) => SetNumberAsync(DepthOf, laser, depthPerCm);

    /// <summary>Null if none was ever recorded for the path.</summary>
    public StoredBackground? Background(int path)
    {
        if (node.Facts.Find(plan.Name, BackgroundOf + plan.Paths[path].Name) is not { } fact)
            return null;
        if (_backgrounds[path] is not { } known || known.Version != fact.Version)
            _backgrounds[path] = known = new(fact.Version, Decode(fact));
        return known.Stored;
    }

    /// <returns>Whether it is on disk.</returns>
    public Task<bool> SetBackgroundAsync(int path, Background background) => SetAsync(
        BackgroundOf + plan.Paths[path].Name,
        new() { Basis = _driveBasis, Background = UnsafeByteOperations.UnsafeWrap(background.ToBytes()) });

    private static FactBody? Read(StationFact? fact)
    {
        try
        {
            return fact is null ? null : FactBody.Parser.ParseFrom(fact.Body.Span);
        }
        catch (InvalidProtocolBufferException)
        {
            return null;
        }
    }

    private StoredBackground Decode(StationFact fact)
    {
        var body = Read(fact);
        var unusable = new StoredBackground(EventMapping.TimeOf(body?.TimeUs ?? fact.Version), null);
        try
        {
            return body?.Basis == _driveBasis && Signals.Background.FromBytes(body.Background.Span) is var background
                && background.Suits(demodulation) ? unusable with { Background = background } : unusable;
        }
        catch (InvalidDataException)
        {
            return unusable;
        }
    }

    private double? Number(string kind, int laser) =>
        Read(node.Facts.Find(plan.Name, kind + plan.Lasers[laser].Name)) is { HasNumber: true } body
            && body.Basis == BasisOf(kind, laser) && double.IsFinite(body.Number) ? body.Number : null;

    private string BasisOf(string kind, int laser) =>
        kind == TrimOf ? FactBasis.OfTrim(plan.Lasers[laser]) : FactBasis.OfDepth(plan, plan.Lasers[laser]);

    private Task<bool> SetNumberAsync(string kind, int laser, double number) =>
        SetAsync(kind + plan.Lasers[laser].Name, new() { Basis = BasisOf(kind, laser), Number = number });

    private Task<bool> SetAsync(string name, FactBody body)
    {
        body.TimeUs = node.Time.GetUtcNow().ToMicroseconds();
        return node.Facts.SetAsync(plan.Name, name, body.ToByteArray());
    }

    private sealed record Decoded(long Version, StoredBackground Stored);
}
