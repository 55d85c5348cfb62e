//! Points on the globe, GeoJSON (RFC 7946) and TopoJSON.

use super::decimal::Decimal;
use super::number::read_plain;
use super::why::Why;
use crate::schema::descriptor::{Node, Value, json, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PointFormat {
    /// `90.5, 45.5`
    Pair,
    /// `[90.5, 45.5]`
    Array,
    /// `{"lon": 90.5, "lat": 45.5}`
    Object,
}

impl PointFormat {
    /// The longitude and the latitude.
    pub fn read(self, text: &str) -> Result<[Decimal<'_>; 2], Why> {
        let point = match self {
            PointFormat::Pair => pair(text).ok_or("expected two numbers, as lon, lat")?,
            PointFormat::Array => in_json(text, self).ok_or("expected [lon, lat]")?,
            PointFormat::Object => in_json(text, self).ok_or(r#"expected {"lon": 1, "lat": 2}"#)?,
        };
        let is_within = |angle: &Decimal<'_>, most: &[u8]| {
            let most = Decimal::new(false, most, most.len() as i64);
            angle.compare(&most).is_le() && angle.compare(&most.negated()).is_ge()
        };
        if !is_within(&point[0], b"180") {
            Err("a longitude is from -180 to 180".into())
        } else if !is_within(&point[1], b"90") {
            Err("a latitude, which comes second, is from -90 to 90".into())
        } else {
            Ok(point)
        }
    }
}

fn pair(text: &str) -> Option<[Decimal<'_>; 2]> {
    let (lon, lat) = text.split_once(',')?;
    Some([read_plain(lon.trim())?, read_plain(lat.trim())?])
}

fn in_json(text: &str, format: PointFormat) -> Option<[Decimal<'static>; 2]> {
    let node = json::parse(text).ok()?;
    let (lon, lat) = match (&node.value, format) {
        (Value::List(items), PointFormat::Array) if items.len() == 2 => (&items[0], &items[1]),
        (Value::Map(entries), PointFormat::Object) if entries.len() == 2 => {
            (node.get("lon")?, node.get("lat")?)
        }
        _ => return None,
    };
    let number = |node: &Node| read_plain(node.as_number()?).map(Decimal::into_owned);
    Some([number(lon)?, number(lat)?])
}

pub(crate) fn geojson(node: &Node) -> Result<(), Why> {
    match type_of(node)? {
        "Feature" => feature(node),
        "FeatureCollection" => list(node, "features")?.iter().try_for_each(feature),
        _ => geometry(node),
    }
}

pub(crate) fn topojson(node: &Node) -> Result<(), Why> {
    if type_of(node)? != "Topology" {
        return Err(r#"its "type" is not "Topology""#.into());
    }
    list(node, "arcs")?.iter().try_for_each(line)?;
    let objects = node.get("objects").and_then(Node::as_map).ok_or(r#"it lacks "objects""#)?;
    objects.iter().try_for_each(|(_, object)| topological(object))
}

fn type_of(node: &Node) -> Result<&str, Why> {
    Ok(node.get("type").and_then(Node::as_str).ok_or(r#"an object lacks its "type""#)?)
}

fn list<'a>(node: &'a Node, key: &str) -> Result<&'a [Node], Why> {
    let items = node.get(key).and_then(Node::as_list);
    Ok(items.ok_or_else(|| format!("an object lacks its list {}", quoted(key)))?)
}

fn feature(node: &Node) -> Result<(), Why> {
    let has_properties = node.entry("properties").is_some()
        && node.get("properties").is_none_or(|properties| properties.as_map().is_some());
    if type_of(node)? != "Feature" || !has_properties || node.entry("geometry").is_none() {
        return Err(r#"a feature has the type "Feature", a "geometry" and "properties""#.into());
    }
    node.get("geometry").map_or(Ok(()), geometry)
}

fn geometry(node: &Node) -> Result<(), Why> {
    let check: fn(&Node) -> Result<(), Why> = match type_of(node)? {
        "GeometryCollection" => return list(node, "geometries")?.iter().try_for_each(geometry),
        "Point" => position,
        "MultiPoint" => |points| each(points, position),
        "LineString" => line,
        "MultiLineString" => |lines| each(lines, line),
        "Polygon" => |rings| each(rings, ring),
        "MultiPolygon" => |polygons| each(polygons, |rings| each(rings, ring)),
        other => return Err(format!("there is no geometry {}", quoted(other)).into()),
    };
    check(node.get("coordinates").ok_or(r#"a geometry lacks its "coordinates""#)?)
}

/// A geometry of TopoJSON, whose lines are lists of the numbers of arcs.
fn topological(node: &Node) -> Result<(), Why> {
    fn arcs(node: &Node, depth: usize) -> Result<(), Why> {
        match node.as_number().and_then(read_plain) {
            Some(number) if depth == 0 && number.is_whole() => Ok(()),
            _ if depth == 0 => Err("an arc is named by an integer".into()),
            _ => each(node, |inner| arcs(inner, depth - 1)),
        }
    }
    if node.entry("type").is_some() && node.get("type").is_none() {
        return Ok(());
    }
    let depth = match type_of(node)? {
        "GeometryCollection" => return list(node, "geometries")?.iter().try_for_each(topological),
        "LineString" => 1,
        "MultiLineString" | "Polygon" => 2,
        "MultiPolygon" => 3,
        _ => return geometry(node),
    };
    arcs(node.get("arcs").ok_or(r#"a geometry lacks its "arcs""#)?, depth)
}

fn each(node: &Node, check: impl Fn(&Node) -> Result<(), Why>) -> Result<(), Why> {
    node.as_list().ok_or("its coordinates are not nested deep enough")?.iter().try_for_each(check)
}

fn position(node: &Node) -> Result<(), Why> {
    match node.as_list() {
        Some(items @ [_, _, ..]) if items.iter().all(|item| item.as_number().is_some()) => Ok(()),
        _ => Err("a position is a list of two or more numbers".into()),
    }
}

fn line(node: &Node) -> Result<(), Why> {
    match node.as_list() {
        Some([_, _, ..]) => each(node, position),
        _ => Err("a line has two or more positions".into()),
    }
}

fn ring(node: &Node) -> Result<(), Why> {
    let Some([first, _, _, .., last]) = node.as_list() else {
        return Err("a polygon's ring has four or more positions".into());
    };
    each(node, position)?;
    let [first, last] = [first, last].map(|position| {
        let mut key = Vec::new();
        super::document::write_key(position, &mut key);
        key
    });
    if first == last { Ok(()) } else { Err("a polygon's ring ends where it begins".into()) }
}
