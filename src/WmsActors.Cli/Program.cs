using WmsActors.Cli.Shell;

return await CommandLine.RunAsync(args, Terminal.OfProcess());
