using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using WmsActors.Cli.Verbs;
using WmsActors.Formats;
using WmsActors.Formats.Text;

namespace WmsActors.Cli.Shell;

/// <summary>Parses the arguments, runs the verb, and turns whatever it throws into a message and an exit code.</summary>
internal static class CommandLine
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken cancellation = default)
    {
        try
        {
            var parsed = Root(terminal).Parse(arguments is [] ? ["--help"] : arguments, new()
            {
                ResponseFileTokenReplacer = null,
            });
            if (parsed.Errors.Count > 0 || MistypedOption(parsed) is not null)
                throw new InputException(UsageProblem(parsed));

            var exitCode = await parsed.InvokeAsync(
                new()
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,

                    // Signals end the process as usual, unless a verb that has something to drain handles them itself.
                    ProcessTerminationTimeout = null,
                },
                cancellation);
            await terminal.Out.FlushAsync(CancellationToken.None);
            return exitCode;
        }
        catch (Exception exception) when (Terminal.IsClosedPipe(exception))
        {
            return Success;
        }
        catch (Exception exception)
        {
            return Report(exception, terminal);
        }
    }

    private static Command Root(Terminal terminal)
    {
        var help = new HelpOption();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        var root = new Command("wms", "Gas temperature and concentration from laser absorption.") { help, new VersionOption() };
        foreach (var verb in VerbList.For(terminal))
            root.Add(verb);
        return root;
    }

    private static int Report(Exception exception, Terminal terminal)
    {
        var expected = exception is InputException or IOException or UnauthorizedAccessException or OperationCanceledException;
        foreach (var line in $"wms: {(expected ? exception.Message : $"unexpected error: {exception}")}".Split('\n'))
            terminal.Error.WriteLine(Terminal.Printable(line.TrimEnd()));
        return exception is InputException ? BadInput : Failure;
    }

    private static string UsageProblem(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var stray = MistypedOption(parsed) ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        var known = command.Subcommands.Select(verb => verb.Name).Concat(command.Options.Select(option => option.Name));
        var problem = stray is null
            ? parsed.Errors[0].Message
            : $"{Wording.Quoted(stray)} is not understood here.{Wording.Suggestion(stray, known)}";
        return $"{problem} See 'wms {(command is Verb ? command.Name + " " : "")}--help'.";
    }

    // The parser would take "--bakground" for a verb's file argument.
    private static string? MistypedOption(ParseResult parsed) => parsed.CommandResult.Children
        .OfType<System.CommandLine.Parsing.ArgumentResult>()
        .SelectMany(argument => argument.Tokens)
        .FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal))?.Value;

    private sealed class HelpWithExamples(HelpAction standardHelp) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            standardHelp.Invoke(parseResult);
            var command = parseResult.CommandResult.Command;
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var example in (command as Verb)?.Examples
                ?? command.Subcommands.OfType<Verb>().Select(verb => verb.Examples[0]))
                output.WriteLine($"  {example}");
            return Success;
        }
    }
}
