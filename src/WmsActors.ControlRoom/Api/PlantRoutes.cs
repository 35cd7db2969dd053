using System.ComponentModel;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using WmsActors.Formats.Results;
using WmsActors.Pipeline;
using WmsActors.Pipeline.Monitoring;
using WmsActors.Plant.Model;

namespace WmsActors.ControlRoom.Api;

/// <summary>What the plant consists of, and how its nodes and stations are doing.</summary>
internal static class PlantRoutes
{
    public static string Version { get; } = typeof(PlantRoutes).Assembly.GetName().Version!.ToString(3);

    public static void Map(IEndpointRouteBuilder routes, PlantNode node)
    {
        var plant = node.Board.Plant;
        var description = new Lazy<PlantShape>(() => new(Version, node.Status.NodeName,
            [.. plant.Stations.SelectMany(station => station.Paths.Select(path => Describe(station, path)))]));
        routes.MapGet("/api/plant", () => description.Value).Described("getPlant", "The paths of the plant file.");
        routes.MapGet("/api/system", () => Describe(plant, node.Status.Nodes))
            .Described("getSystem", "The nodes, where each station runs, its devices, outbox backlogs and dropped frames.");

        routes.MapGet("/healthz", () => "ok\n").AllowAnonymous().Described("health", "Answers while the process does.");
        routes.MapGet("/readyz", () => node.Status.WhyNotReady() is { } reason
                ? throw ApiProblem.Unavailable($"The node is not ready: {reason}.")
                : "ok\n")
            .AllowAnonymous().Described("readiness", "Answers 200 once the node speaks for the whole plant, and else 503.");
    }

    private static PlannedPathShape Describe(StationPlan station, PathPlan path) => new(
        path.Name, station.Name, path.LengthCm, path.PressureAtm, station.ResultPeriod().TotalSeconds,
        ResultColumns.Of([station.SettingsFor(path)]).Species, [.. station.Lasers.Select(laser => laser.Name)],
        path.FromCm is { } from ? [from.X, from.Y] : null, path.ToCm is { } to ? [to.X, to.Y] : null);

    private static SystemShape Describe(PlantPlan plant, ImmutableArray<NodeView> nodes)
    {
        var reports = nodes.SelectMany(node => node.Report?.Stations ?? [], (node, station) => (Node: node.Name, Report: station))
            .ToLookup(found => found.Report.Name);
        return new(
            [.. nodes.Select(node => new NodeShape(
                node.Name, node.Address, node.Version, node.State, node.IsSelf, node.Report?.StartedAt.UtcDateTime,
                node.Report?.Outbox?.Entries, node.Report?.Outbox?.Bytes, node.Report?.Outbox?.LimitBytes,
                node.Report?.FramesDropped))],
            [.. plant.Stations.Select(station =>
            {
                // During a hand-over two nodes report it.
                var (host, report) = reports[station.Name].OrderBy(found => found.Report.State != StationStates.Measuring)
                    .FirstOrDefault();
                return new StationShape(station.Name, host, station.Host, report?.State ?? "absent", report?.Detail ?? "",
                    report?.Simulated, report?.FramesDropped,
                    [.. (report?.Devices ?? []).Select(
                        device => new DeviceShape(device.Name, device.IsConnected, device.Fault))]);
            })]);
    }
}

internal sealed record PlantShape(
    string Version, [property: Description("The node that answers.")] string Node, PlannedPathShape[] Paths);

internal sealed record PlannedPathShape(
    string Name, string Station, double LengthCm, double PressureAtm,
    [property: Description("The time from one result to the next.")] double PeriodS,
    ImmutableArray<string> Species, string[] Lasers, double[]? FromCm, double[]? ToCm);

internal sealed record SystemShape(NodeShape[] Nodes, StationShape[] Stations);

[Description("A member of the cluster. What it has not reported in the last 5 s is null.")]
internal sealed record NodeShape(
    string Name, string Address, string Version,
    [property: Description("joining, up, leaving, exiting, down, unreachable, or lost for a day after it was removed.")]
    string State,
    [property: Description("Whether it is the node that answers.")] bool Self,
    DateTime? StartedAt, long? OutboxEntries, long? OutboxBytes, long? OutboxLimitBytes, long? FramesDropped);

internal sealed record StationShape(
    string Name,
    [property: Description("The node that runs it.")] string? Node,
    string? PinnedTo,
    [property: Description("starting, measuring, interrupted, tripped, stopped, or absent when no reachable node runs it.")]
    string State,
    string Detail, bool? Simulated, long? FramesDropped, DeviceShape[] Devices);

internal sealed record DeviceShape(string Name, bool Connected, string Fault);
