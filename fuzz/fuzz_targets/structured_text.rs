#![no_main]

const HEAD: &[u8] = br#"<FBType Name="B"><InterfaceList><EventInputs><Event Name="E"><With Var="A"/></Event></EventInputs>
<EventOutputs><Event Name="O"><With Var="N"/><With Var="Q"/></Event></EventOutputs><InputVars><VarDeclaration Name="A" Type="BOOL"/></InputVars>
<OutputVars><VarDeclaration Name="N" Type="SINT"/><VarDeclaration Name="Q" Type="BYTE" ArraySize="3"/></OutputVars></InterfaceList>
<SimpleFB><Algorithm Name="E"><ST><![CDATA["#;

libfuzzer_sys::fuzz_target!(|code: &[u8]| {
    tde_fuzz::convert(
        &[HEAD, code, b"]]></ST></Algorithm></SimpleFB></FBType>"].concat(),
        "fbt",
        "fbt",
    );
});
