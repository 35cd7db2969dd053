using System.Reflection;

namespace WmsActors.Cli.Tests;

public class LayeringTests
{
    private static readonly string[] Layers =
        ["Spectroscopy", "Signals", "Formats", "Plant", "Instruments", "Pipeline", "ControlRoom"];

    [Fact]
    public void A_project_uses_only_those_above_it() => Assert.All(Layers.Index(), layer => Assert.DoesNotContain(
        UsedBy(layer.Item), used => Layers.Skip(layer.Index).Any(lower => used == $"WmsActors.{lower}")));

    [Fact]
    public void Only_the_pipeline_uses_Akka() =>
        Assert.Equal(["Pipeline"], Layers.Where(layer => UsedBy(layer).Contains("Akka")));

    private static string?[] UsedBy(string layer) =>
        [.. Assembly.Load($"WmsActors.{layer}").GetReferencedAssemblies().Select(reference => reference.Name)];
}
