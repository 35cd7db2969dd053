namespace WmsActors.Formats.Results;

/// <summary>One JSON object a line.</summary>
public sealed class JsonLinesResultWriter(TextWriter output) : IResultWriter
{
    public void Write(ResultRecord record) => output.Write(ResultJson.Serialize(record) + "\n");
}
