using System.CommandLine;
using WmsActors.Cli.Shell;
using WmsActors.Formats;
using WmsActors.Plant;

namespace WmsActors.Cli.Verbs;

internal static class InitVerb
{
    public static Verb Create(Terminal terminal)
    {
        var folder = new Argument<string>("dir")
        {
            Description = "The folder to write to. It is made if need be, and nothing in it is overwritten.",
        };
        var verb = new Verb("init", "Write a commented plant file and its line lists, to start from.", "wms init my-plant")
        {
            folder,
        };
        verb.SetAction(arguments => Run(arguments.GetRequiredValue(folder), terminal));
        return verb;
    }

    private static void Run(string folder, Terminal terminal)
    {
        if (BuiltInPlant.FileNames.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists) is { } existing)
            throw new InputException($"{existing} exists, and nothing was written. Name another folder, or move the file away.");

        foreach (var name in BuiltInPlant.FileNames)
        {
            using var example = BuiltInPlant.Open(name);
            OutputFile.Write(Path.Combine(folder, name), example.CopyTo);
            terminal.Out.WriteLine($"Wrote {Terminal.Printable(Path.Combine(folder, name))}");
        }

        terminal.Out.WriteLine(
            $"Edit the plant file, then try: "
            + $"wms check --config {Terminal.Printable(Path.Combine(folder, BuiltInPlant.FileName))}");
    }
}
