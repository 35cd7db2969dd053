using System.Collections.Concurrent;
using System.Threading.Channels;
using Spectre.Console;
using Spectre.Console.Rendering;
using WmsActors.Cli.Shell;
using WmsActors.Formats.Results;

namespace WmsActors.Cli.Live;

/// <summary>
/// What <c>wms run</c> shows: records, a table that is redrawn on a screen, or that table now and then in a pipe.
/// </summary>
internal sealed class RunOutput(Terminal terminal, TimeProvider time)
{
    private const int NotesUnderTable = 6;
    private static readonly TimeSpan ScreenInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan PipeInterval = TimeSpan.FromSeconds(2);

    private readonly ConcurrentQueue<string> _notes = new();
    private volatile bool _ownsScreen;

    /// <summary>Stays under the live table, which may push the log off the screen.</summary>
    public string? PageAddress { get; set; }

    /// <summary>Writes a line of the log: under the live table while that is on the same screen, which it would tear.</summary>
    public void Note(string line)
    {
        if (!_ownsScreen)
        {
            terminal.Error.WriteLine(line);
            return;
        }

        _notes.Enqueue(line);
        if (_notes.Count > NotesUnderTable)
            _notes.TryDequeue(out _);
    }

    public async Task WriteRecordsAsync(ChannelReader<ResultRecord> results)
    {
        var writer = new JsonLinesResultWriter(terminal.Out);
        await foreach (var record in results.ReadAllAsync())
            writer.Write(record);
    }

    public async Task ShowTableAsync(ChannelReader<ResultRecord> results, PathBoard board)
    {
        var console = terminal.OutConsole();
        if (!terminal.OutIsScreen || !console.Profile.Capabilities.Ansi)
        {
            await FollowAsync(results, board, PipeInterval, () =>
            {
                if (board.Count > 0)
                    console.Write(board.Render());
            });
            return;
        }

        // Leaves room for the "^C" that the terminal echoes, which would otherwise scroll the table.
        console.Profile.Width = Math.Max(20, console.Profile.Width - 3);
        _ownsScreen = terminal.ErrorIsScreen;
        try
        {
            await console.Live(Screen(board)).Cropping(VerticalOverflowCropping.Bottom)
                .StartAsync(live => FollowAsync(results, board, ScreenInterval, () => live.UpdateTarget(Screen(board))));
        }
        finally
        {
            _ownsScreen = false;
        }
    }

    private Rows Screen(PathBoard board) =>
        new([board.Render(), .. _notes.Select(IRenderable (note) => new Text(note)),
            new Text($"Ctrl-C stops.{(PageAddress is null ? "" : $" The control room is at {PageAddress}")}",
                new Style(Color.Grey))]);

    private async Task FollowAsync(ChannelReader<ResultRecord> results, PathBoard board, TimeSpan interval, Action draw)
    {
        for (var drawnAt = time.GetTimestamp(); !results.Completion.IsCompleted;)
        {
            await Task.Delay(ScreenInterval / 2, time);
            while (results.TryRead(out var record))
                board.Add(record);
            if (time.GetElapsedTime(drawnAt) < interval || results.Completion.IsCompleted)
                continue;
            draw();
            drawnAt = time.GetTimestamp();
        }

        draw();
    }
}
