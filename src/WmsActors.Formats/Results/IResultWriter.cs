namespace WmsActors.Formats.Results;

/// <summary>Writes records as they come. Each is one whole line, handed to the output in a single write.</summary>
public interface IResultWriter
{
    void Write(ResultRecord record);
}
