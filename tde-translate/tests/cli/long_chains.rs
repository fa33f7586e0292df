//! Networks of many blocks.

use crate::Project;
use crate::run_time::{basic, ports};

/// So many blocks in a row that each invert a BOOL, and a diagram that keeps `I` and `Q` at 0.
fn inverters(count: usize) -> Project {
    let ports = ports(["REQ:I", "CNF:Q", "I:BOOL", "Q:BOOL"]);
    let link =
        |from: &str, to: &str| format!(r#"<Connection Source="{from}" Destination="{to}"/>"#);

    let mut members = String::new();
    let mut events = String::new();
    let mut data = String::new();
    let mut previous = String::new();
    for at in 0..=count {
        let own = format!("B{at}.");
        let [event_in, data_in] = if at < count {
            members += &format!(r#"<FB Name="B{at}" Type="Inverter"/>"#);
            [format!("{own}REQ"), format!("{own}I")]
        } else {
            ["CNF".into(), "Q".into()]
        };
        let [event_out, data_out] = if at > 0 { ["CNF", "Q"] } else { ["REQ", "I"] };

        events += &link(&format!("{previous}{event_out}"), &event_in);
        data += &link(&format!("{previous}{data_out}"), &data_in);
        previous = own;
    }

    let chain = format!(
        r#"<FBType Name="Chain"><InterfaceList>{ports}</InterfaceList><FBNetwork>{members}
        <EventConnections>{events}</EventConnections><DataConnections>{data}</DataConnections>
        </FBNetwork></FBType>"#
    );
    let inverter = basic("Inverter", &ports, &[("REQ", "Q := NOT I;", "CNF")]);
    Project::new()
        .file("Chain.fbt", chain)
        .file("Inverter.fbt", inverter)
        .diagram(
            r#"model="Chain.fbt" start="initial" end="hold""#,
            &[
                r#"<Signal name="I" initial="0"/>"#,
                r#"<Signal name="Q" initial="0"/>"#,
            ],
        )
}

#[test]
fn a_value_gets_through_a_long_chain() {
    assert_eq!(inverters(70).check().field("verdict"), "holds");
    assert_eq!(inverters(71).check().field("verdict"), "violated");
}

#[test]
fn the_composite_grows_as_the_network_does() {
    let [short, long] = [40, 320].map(|count| {
        let project = inverters(count);
        assert_eq!(project.run("translate d.tde -o out").status, 0);
        assert!(std::fs::read_dir(project.path("out")).unwrap().count() > count);
        std::fs::metadata(project.path("out/composite.pnt"))
            .unwrap()
            .len()
    });

    // Numbers get longer, in the file and in the queue.
    assert!(long < 12 * short, "{short} and {long} bytes");
}
