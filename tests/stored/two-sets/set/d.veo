<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">
<vers:VERSEncapsulatedObject xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html">
<vers:VEOFormatDescription><vers:Text>A VERS Encapsulated Object, Version 2</vers:Text>
</vers:VEOFormatDescription>
<vers:Version>2.0</vers:Version>
<vers:SignatureBlock vers:id="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>HpYUDX6lHezhodEN2yVALwpSvxpOBwux3hK6/vxDhoNiYmZTgFsuwF/B2T8rtFfhjjzYoCf/tZlf
fpsJ5MHpkkXZC8vckmWol6o+N8Nz2lZL1iDa4tKaoOAz2PPN58QQCj09qHxLtCJzX3fcsSK3nwIz
efvwjDAdg5cJZaMqw2L6PUIQB+EGo0vKT6EOTNgOchQX0Yqd6xN06gAi8OMOJ7VEiCc+KbGQUaUy
Yrenn0jUZJ+seL1RZhMMWrfjIvM1miAk8Oj7tzmDP0l5K8gfk5XmZdQBMxYEhWdqnHM0rBA0Ko99
jmYHDrgwdvrSprhwkJ9ngZGJRMK7IkCtGoBCBA==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUaaDBT8RQAg7APU4It/NePLNjN+EwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBAMWzefwts5s//T8J5NTToMZ2nwtEpiEYYIJ/xtCfZweos6lxdqDgNKk8e/KfmupV
koxuInpHLZ29DyGh2dxORWf0fe8G4DRk0fwfuiyVvv+se7PqNWGN+JnqzjBVPOhZLMqoo9fbjWbl
Vk14lnQi0+1tozoIKxC3aB1ACFJHGVbPn/hQFJ60tyG5d1XF5b0UStye1DLhUESq2gvOT/4tRjIQ
ENCT2n+6wfQdqpHYi6KbCPm0PSm0TnUnoDfJW6XVnLAvivGTdp6E4BBtnE54ZTPwSyYE3bHViQ6l
c29voKO7UW+VvSWMyw0fLaleTrXHQBRJPP608MaALf93jYsZqY8CAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAWn1XS2YVF4N4Dq5AbpMVJRf3ox29MgmDkAWA/TdSOCZbP5D0c1EAZYaIemtTZvWDSiwR
QrZ6jUR0M+3C9DY+O+2ss2OaQtdm0Gs5++BIqBSnqO0i3RQFG8yxP+v2wExtt1Ze+PYsO37oFHSt
uit/cVXqb3DGFORPNpsC9wqSQzgLdkAHR++IeB7/x4/7PBKYReLkHr57DuZ3uqPkyq7dyVi/Cmln
OME6lwJyHKpApCILGS/zTCdP8QNpweFpcMjicqaaaBOsDdesqkB4ydpyDv77sTIrmlMOudFaCah0
6JzeOOWMdNbhOATHkOsUH9hYGRgt13MRME31/du6XnNZ1g==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUY9Lg2vi+y8sAsF9bgMoMv1yiS5QwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAJH4wkO1f36FOlgZPKJETZQNUjZOts5XIxkOx+gmmgsAyh5P/rJ5Y9f5Y3EvtYPSnNfEozgx
PMaOiBw8QsU/t8grmxY/wtfPDSi5pMbmq2yLwzZK2PA6StlZo7H7lj7cmFalgmyVmoIczjVBsPJx
mGv9rYV81/bB/LPG2tAoXChLmfL9/rV/1iPnJPPXGcpq+Ppc2f7MadmMpGWSqD1f1By5snz5AgLS
zM3TixH/uuh3gqzCk3nVzciZ/TbEjpkCTjvotgpRM+GhI/XFZt2IdiqTKZP37ai2MFfqLsldRRdU
NDZv2LCeW63ygsbVgJDX/iwD7efSQRFttkqfwipf0r0CAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
a01cbUci6UuPAsz1MPAUVtXdMobFIfn+U8ZsOM9iqL5TlOAoWx6M941FwgFFlAEzwBtMkVflaLR1
Q7GdhWZNgUrLSqvaC2bLMbX2LPwB2m7yixfJYGv24TFo1adC4YE7cDg+k5ZjthZztxWuB/TWJyDj
74EyNw38FTbyrKoqvMNyXplMlxATXnZL42PojuCcdOzRaLkYLTJLHsM7xiH/bUBHQ7JvyYQvNCv+
wrhilGXzq9qQ3qvoSA2qokzlErl/Hy2NmVn/XFzIhTf73kRqrid73iVkOP7HxdbiQ0W13nbU8Ga7
di53Ra/UjdzkLZ3N8DKoRZa8L/WpwSPmlAi1kA==
</vers:Certificate>
</vers:CertificateBlock>
</vers:SignatureBlock>
<vers:LockSignatureBlock vers:signsSignatureBlock="Revision-1-Signature-1"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>xQmTeW4Yxcv/cIBaU7/iHI/rQ54GqhsgyXpM7Q25q4Vo/H+LxGn1MjwEpIscHJuQt0vr3YbLgLts
VH+PgB2IuLZ5m8uw/lxxMx2/Ky7dn6bt9+UIVcfERBf+5QURfT/IiQolwEtUZEPNuf+1vgofAMlj
yDyV/HQknqoXZVKO2OeP5+CwVo6WvMPYfOzWPlokb4ARA+NcqR76kG1V0s56V5Ge3lUMjxkmpu/W
K+GgzTLcwNmZh7OA9l777U74dLLZ2dkOg4eHzVTD+Vcc1Wg8Yyid2pmZBzPkJLne2SXGHq903y4d
ZCYzgIr25TecmVWNwV8rhM3Y+vlY23zJlNVK0w==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUaaDBT8RQAg7APU4It/NePLNjN+EwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBAMWzefwts5s//T8J5NTToMZ2nwtEpiEYYIJ/xtCfZweos6lxdqDgNKk8e/KfmupV
koxuInpHLZ29DyGh2dxORWf0fe8G4DRk0fwfuiyVvv+se7PqNWGN+JnqzjBVPOhZLMqoo9fbjWbl
Vk14lnQi0+1tozoIKxC3aB1ACFJHGVbPn/hQFJ60tyG5d1XF5b0UStye1DLhUESq2gvOT/4tRjIQ
ENCT2n+6wfQdqpHYi6KbCPm0PSm0TnUnoDfJW6XVnLAvivGTdp6E4BBtnE54ZTPwSyYE3bHViQ6l
c29voKO7UW+VvSWMyw0fLaleTrXHQBRJPP608MaALf93jYsZqY8CAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAWn1XS2YVF4N4Dq5AbpMVJRf3ox29MgmDkAWA/TdSOCZbP5D0c1EAZYaIemtTZvWDSiwR
QrZ6jUR0M+3C9DY+O+2ss2OaQtdm0Gs5++BIqBSnqO0i3RQFG8yxP+v2wExtt1Ze+PYsO37oFHSt
uit/cVXqb3DGFORPNpsC9wqSQzgLdkAHR++IeB7/x4/7PBKYReLkHr57DuZ3uqPkyq7dyVi/Cmln
OME6lwJyHKpApCILGS/zTCdP8QNpweFpcMjicqaaaBOsDdesqkB4ydpyDv77sTIrmlMOudFaCah0
6JzeOOWMdNbhOATHkOsUH9hYGRgt13MRME31/du6XnNZ1g==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUY9Lg2vi+y8sAsF9bgMoMv1yiS5QwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAJH4wkO1f36FOlgZPKJETZQNUjZOts5XIxkOx+gmmgsAyh5P/rJ5Y9f5Y3EvtYPSnNfEozgx
PMaOiBw8QsU/t8grmxY/wtfPDSi5pMbmq2yLwzZK2PA6StlZo7H7lj7cmFalgmyVmoIczjVBsPJx
mGv9rYV81/bB/LPG2tAoXChLmfL9/rV/1iPnJPPXGcpq+Ppc2f7MadmMpGWSqD1f1By5snz5AgLS
zM3TixH/uuh3gqzCk3nVzciZ/TbEjpkCTjvotgpRM+GhI/XFZt2IdiqTKZP37ai2MFfqLsldRRdU
NDZv2LCeW63ygsbVgJDX/iwD7efSQRFttkqfwipf0r0CAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
a01cbUci6UuPAsz1MPAUVtXdMobFIfn+U8ZsOM9iqL5TlOAoWx6M941FwgFFlAEzwBtMkVflaLR1
Q7GdhWZNgUrLSqvaC2bLMbX2LPwB2m7yixfJYGv24TFo1adC4YE7cDg+k5ZjthZztxWuB/TWJyDj
74EyNw38FTbyrKoqvMNyXplMlxATXnZL42PojuCcdOzRaLkYLTJLHsM7xiH/bUBHQ7JvyYQvNCv+
wrhilGXzq9qQ3qvoSA2qokzlErl/Hy2NmVn/XFzIhTf73kRqrid73iVkOP7HxdbiQ0W13nbU8Ga7
di53Ra/UjdzkLZ3N8DKoRZa8L/WpwSPmlAi1kA==
</vers:Certificate>
</vers:CertificateBlock>
</vers:LockSignatureBlock>
<vers:SignedObject vers:VEOVersion="2.0"><vers:ObjectMetadata><vers:ObjectType>Record</vers:ObjectType>
<vers:ObjectTypeDescription>A Record</vers:ObjectTypeDescription>
<vers:ObjectCreationDate>2024-03-06T15:10:04+11:00</vers:ObjectCreationDate>
</vers:ObjectMetadata>
<vers:ObjectContent><vers:Record><vers:RecordMetadata><naa:Agent><naa:AgentType>Creator</naa:AgentType>
<naa:CorporateName>Example Water Authority</naa:CorporateName>
</naa:Agent>
<naa:RightsManagement><naa:SecurityClassification>Unclassified</naa:SecurityClassification>
<naa:AccessStatus>Not for Release</naa:AccessStatus>
<naa:UsageCondition>Copyright State of Victoria</naa:UsageCondition>
</naa:RightsManagement>
<naa:Title><naa:SchemeType>Free text</naa:SchemeType>
<naa:SchemeName>None</naa:SchemeName>
<naa:TitleWords>Diary</naa:TitleWords>
</naa:Title>
<naa:Function><naa:FunctionDescriptor>Drainage</naa:FunctionDescriptor>
<naa:ActivityDescriptor>Planning</naa:ActivityDescriptor>
</naa:Function>
<naa:Date><naa:DateTimeCreated>2024-03-06T15:10:04+11:00</naa:DateTimeCreated>
<naa:DateTimeTransacted>2024-03-06T15:10:04+11:00</naa:DateTimeTransacted>
<naa:DateTimeRegistered>2024-03-06T15:10:04+11:00</naa:DateTimeRegistered>
</naa:Date>
<naa:AggregationLevel>Item</naa:AggregationLevel>
<naa:ManagementHistory><vers:ManagementEvent><naa:EventDateTime>2024-03-06T15:10:04+11:00</naa:EventDateTime>
<naa:EventType>Created</naa:EventType>
<naa:EventDescription>Registered</naa:EventDescription>
</vers:ManagementEvent>
</naa:ManagementHistory>
<naa:Disposal><naa:DisposalAuthorisation>PROS 07/01</naa:DisposalAuthorisation>
<naa:Sentence>Permanent</naa:Sentence>
</naa:Disposal>
<vers:VEOIdentifier><vers:AgencyIdentifier><vers:Text>2876</vers:Text>
</vers:AgencyIdentifier>
<vers:SeriesIdentifier><vers:Text>13181</vers:Text>
</vers:SeriesIdentifier>
<vers:FileIdentifier><vers:Text>24/0001</vers:Text>
</vers:FileIdentifier>
<vers:VERSRecordIdentifier><vers:Text>D</vers:Text>
</vers:VERSRecordIdentifier>
</vers:VEOIdentifier>
</vers:RecordMetadata>
<vers:Document vers:id="Revision-1-Document-1"><vers:DocumentMetadata><vers:DocumentAgent><vers:Text>Example Water Authority</vers:Text>
</vers:DocumentAgent>
<vers:DocumentTitle><vers:Text>Diary</vers:Text>
</vers:DocumentTitle>
<vers:DocumentDate><vers:Text>2024-03-06T15:10:04+11:00</vers:Text>
</vers:DocumentDate>
<vers:DocumentSource><vers:Text>Text</vers:Text>
</vers:DocumentSource>
</vers:DocumentMetadata>
<vers:Encoding vers:id="Revision-1-Document-1-Encoding-1"><vers:EncodingMetadata><vers:FileEncoding><vers:Text>Base64</vers:Text>
</vers:FileEncoding>
<vers:FileRendering><vers:RenderingText><vers:Text>Decode the Base64</vers:Text>
</vers:RenderingText>
<vers:RenderingKeywords>'.b64; .txt'</vers:RenderingKeywords>
</vers:FileRendering>
</vers:EncodingMetadata>
<vers:DocumentData vers:id="Revision-1-Document-1-Encoding-1-DocumentData">
ZA==
</vers:DocumentData>
</vers:Encoding>
</vers:Document>
</vers:Record>
</vers:ObjectContent>
</vers:SignedObject>
</vers:VERSEncapsulatedObject>
