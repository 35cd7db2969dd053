using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using WmsActors.Pipeline.Alarms;
using WmsActors.Pipeline.Journal;
using WmsActors.Pipeline.Live;
using WmsActors.Pipeline.Paths;
using WmsActors.Plant;
using WmsActors.Plant.Model;
using WmsActors.Spectroscopy.Retrieval;

namespace WmsActors.Clients.Tests.Support;

/// <summary>A board with the built-in lasers, to which the test commits what it likes. It is also the log.</summary>
internal sealed class FedBoard : ILogger
{
    public static readonly DateTimeOffset Noon = new(2026, 1, 5, 12, 0, 0, TimeSpan.Zero);

    private static readonly StationPlan Furnace = BuiltInPlant.Load().Stations[0];

    private readonly Dictionary<string, (PathState State, long Events)> _paths = [];

    public FedBoard(params IEnumerable<PathPlan> paths) => Board = new(PlantOf(paths), Clock, this);

    public static GasResult Good { get; } = new(
        RetrievalMethod.Refined, ResultStatus.Good, [], 1000.25, 0.5, [new("H2O", 0.125, 0.001)], 1.5,
        [new("h2o-7185", 0.03, 0.07, 3.9, 0.75, []), new("h2o-7444", 0.03, 0.07, 3.9, 0.5, [])]);

    public ManualClock Clock { get; } = new(Noon);

    public LiveBoard Board { get; }

    public ConcurrentQueue<string> Logged { get; } = new();

    public static PathPlan Path(string name, int? block = null) => new(name, 20, 1) { ModbusBlock = block };

    public static PlantPlan PlantOf(params IEnumerable<PathPlan> paths) => new([Furnace with { Paths = [.. paths] }]);

    public static Measured Measured(long sequence, GasResult? result = null) => new(
        "run", sequence, Noon.AddMilliseconds(250 * sequence), TimeSpan.FromMilliseconds(250), true, 1, 0, new(1, 0, []),
        result ?? Good);

    public void Commit(string path, params IPathEvent[] events)
    {
        var (state, count) = _paths.GetValueOrDefault(path, (PathState.Empty, 0));
        ImmutableArray<Alarm> changes = state.Alarms.ChangesBy(events);
        foreach (var happened in events)
            state = state.Apply(happened, ++count);
        _paths[path] = (state, count);
        Board.Show(
            new(path, [.. events.OfType<Measured>()], changes, state.Summarise(count), TimeSpan.Zero),
            [.. events.OfType<Measured>().Select(measured => measured.ToRecord(path))]);
    }

    public bool Said(string text) => Logged.Any(line => line.Contains(text, StringComparison.Ordinal));

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Logged.Enqueue($"{formatter(state, exception)} {exception}");
}
