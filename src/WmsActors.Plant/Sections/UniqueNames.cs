using WmsActors.Formats.Text;
using WmsActors.Plant.Toml;

namespace WmsActors.Plant.Sections;

/// <summary>Names that must differ, and by more than case: they also name files and database rows.</summary>
internal sealed class UniqueNames(string kind)
{
    private readonly Dictionary<string, int> _lineOfName = new(StringComparer.OrdinalIgnoreCase);

    public string Read(Section section)
    {
        if (section.Name(section.Required("name")) is not { } name)
            return "";
        if (!_lineOfName.TryAdd(name, section.LineOf("name")))
            section.Refuse(
                "name",
                $"the {kind} on line {_lineOfName[name]} is already named {Wording.Quoted(name)}. Give each a name of its own.");
        return name;
    }
}
