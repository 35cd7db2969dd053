using System.Text.Json;

namespace WmsActors.Pipeline.Commands;

/// <summary>A command as a file in a node's data folder. Whoever may write there could as well remove its stations.db.</summary>
/// <param name="Background">Null for a reset.</param>
internal sealed record CommandLetter(string Station, string By, BackgroundRequest? Background)
{
    public const string Asked = ".command", Answered = ".outcome";

    private static readonly JsonSerializerOptions Json =
        new() { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    /// <summary>The file appears whole.</summary>
    public static void Write<T>(string file, T content)
    {
        File.WriteAllBytes(file + ".part", JsonSerializer.SerializeToUtf8Bytes(content, Json));
        File.Move(file + ".part", file);
    }

    /// <summary>Reads the file and removes it.</summary>
    public static T Take<T>(string file)
    {
        var bytes = File.ReadAllBytes(file);
        File.Delete(file);
        return JsonSerializer.Deserialize<T>(bytes, Json) ?? throw new JsonException($"{file} is empty.");
    }
}

/// <param name="Mistake">The message of an <see cref="Formats.InputException"/>, in the place of an outcome.</param>
internal sealed record CommandAnswer(CommandOutcome? Outcome, string? Mistake);
