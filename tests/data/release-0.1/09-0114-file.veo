<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:VERSEncapsulatedObject SYSTEM "vers.dtd">
<vers:VERSEncapsulatedObject xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm" xmlns:naa="http://www.naa.gov.au/recordkeeping/control/rkms/contents.html">
<vers:VEOFormatDescription><vers:Text>A VERS Encapsulated Object, Version 2</vers:Text>
</vers:VEOFormatDescription>
<vers:Version>2.0</vers:Version>
<vers:SignatureBlock vers:id="Signature-554bbbd6"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>L9ZHJABVkIKIkm8fbXtAcQtItLCpphDCBPExbJspkfPobNSNQfrXKFv2ffOc1Fs3gzBHBPuu95Gd
fSZMNuYm0uLNuSIy6pnR/STllHPxwfRU6lpf4Pa2/HMiCgcZU8JVJgFCA1UH7KTikT9ElSnZflR7
0QoBbPYFY9ld0nOAPl+/PKzs1xGDWXo5Yl1Ycco7kENq9+x+bo/m9hEjGOaTop2DI7JxYIsrfJhC
AgNwOC/BCDj2rXNb8r7uRtbu5BEWz2FsjeWOQEQxkIsE7jlbyG+fzlQlYYw82tUtLzLrOyKL74zh
RM1rBXLIoIXJ3c/cHIqwuz5sgI1bucoPG3fXeg==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUJVYDo8//Q8ep6Nmpg8SUj9rTJ0cwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBALviPMuYemN7ubiXt8KtzHC4MQfTFnG3rnC/RsYgLbhEJicnj+Ps6/jHPL6sATzP
vWqPF0T+1sEKQC5CFTmydHx9jWND7jVF1TksPNaMD5KPGEtXKu7PEwlRvU25a7MuMESHqwfcAGZv
G+K9SydXB5odTW9RkL/x+RSMYMkyphigyoa0aCrqhIF4c+TWBc+eSU6mVAujrB8QLWquVE4WYVC9
FKEURJk2qn8NpKAx/ZxqFv6wBgkDVOXLiy3S/VrHq8IzdI1zhqbLGL/9qmKsyXtt2WKs6e/dOCZg
9CGqu9gzrlWDurux3rOpm+bPZ8V5gYEEp4a0+1hDamnenuMALKkCAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAhVfFDK6nnk7N2a4XWHUBOX8vfNlp45EgyfM6fa3Ie7bsQcCdZP92U7Ft6uWzglxhAis4
zA94UXUxoV67vnN68TpEWINCzaja0OPBIabZqLq3fyGHQHG6L5uk+GYFiomeaJ7XNegmneILb4SZ
zxX1BuPeBs0tdU00lIDja4H9Vw2iuxr1l2c+xr/Yogx5ppKgEspHu9iaGDI0YS8NJJ5IzGGF/skU
EhOuWQxQun41bCPBvFgNossa6WHqTzvTLgGFpxZyHfekOL1heDM4lboiTRPCufEOazuysykUfJdm
anwhWOCArsyat3uRGVVN5dc4QWdOKr3g4Nqw+3gRbV5/nQ==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUIqcv66hcYuk4wRrbWKcW1aGtcOswDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAOjz7SX75oVYPgsH/rRVg+QDzCuyWYr8iP3p4XC8SuUCgi89iAkd3azICVYf+EgbIK1VK586
U/5B5y+giJoRJ1R5UIEXIGZi+Ui9123xldaO8gOLeGeY7Ck9q8o9iFQXYwCofFU4FlCdcN+dYvX3
LXuxIK5om2y+1QT/A0U7mzCs3XbiAYAADuW+2aI2kbcQ77yToEoKEao76Zq9TzCZW8Mvr6Htixfh
QSWzbhM4g56U+/4KuSph5+jTEXSo9aq1qGsTx7mgzWvgOSmT0JLspESuaefSqQCNDIjQ98s4ndtF
5iDIT5UO1Q2cMimhNU4WTSe28zsQ18Q0RnTXc83TpfkCAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
Vm6xREtSc7OfCvRaWcDcSngZzj+Yy+fsu6qHtJw1tCikkrbAbr1tY3ZAaL2U3G8UzvbAzPRMslXI
Icr1+3w5C6enj+AqQw4AkOmxBIVz5v/66qvj+g86wmI6ykrcT6P3rZLAzKYuOtvRhJLIiRFPZ4j0
/UzZHUFMXrVHHXvJTXjjcPRjxaIjMIrbpcvs9DB+ot9fEXkUDwzCUyZ0tbUHQ5HUS6XWhULlvQRv
Na4Ai9Am5kuQ5KavwwW8ah7kFG6K/h3NtVx2REi7RFb3P1JZ+S3mSUHYl4phTaS9zIhs6oXr5JzL
l8jxAVVMXAO+TVyEQdT3aZu2qmIjx1+4oLtgLg==
</vers:Certificate>
</vers:CertificateBlock>
</vers:SignatureBlock>
<vers:LockSignatureBlock vers:signsSignatureBlock="Signature-554bbbd6"><vers:SignatureFormatDescription>SHA256withRSA</vers:SignatureFormatDescription>
<vers:SignatureAlgorithm><vers:SignatureAlgorithmIdentifier>1.2.840.113549.1.1.11</vers:SignatureAlgorithmIdentifier>
</vers:SignatureAlgorithm>
<vers:Signature>hvKqNADk+Hp8snnAPOQTE2uMFScs3mV+SgCsoLEzgzps+t3oRJ+s8UlaFX76O2mYCTdAYQ+cWfVv
QXMfkjehtLVsISXAZxwu+sDlxG4deIW0d+Lw6mlVYiV8gj0ReAWU18hM/nQq3V6HIEp0I/aMQ9Xy
RKLPt8vxUOs7qxUxVVcYYjlL0IEBFH8hYeOZlvT2LLX+nSX0RHppJZZrcWVXprFA3KlpQi+ewttP
OFCRrTyah1Nvj8IZXQ9IBHORLgg4TRtVYPISBwFGXKRu8OvvHMuWIP7UrET/HbTfUT2BPDLrr1kM
NyIAyqv5NAwh/UBoMUgI7pMlDMbCyzdz9F8uLA==
</vers:Signature>
<vers:CertificateBlock><vers:Certificate>MIICyjCCAbKgAwIBAgIUJVYDo8//Q8ep6Nmpg8SUj9rTJ0cwDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAi
MSAwHgYDVQQDDBdFeGFtcGxlIFdhdGVyIEF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEP
ADCCAQoCggEBALviPMuYemN7ubiXt8KtzHC4MQfTFnG3rnC/RsYgLbhEJicnj+Ps6/jHPL6sATzP
vWqPF0T+1sEKQC5CFTmydHx9jWND7jVF1TksPNaMD5KPGEtXKu7PEwlRvU25a7MuMESHqwfcAGZv
G+K9SydXB5odTW9RkL/x+RSMYMkyphigyoa0aCrqhIF4c+TWBc+eSU6mVAujrB8QLWquVE4WYVC9
FKEURJk2qn8NpKAx/ZxqFv6wBgkDVOXLiy3S/VrHq8IzdI1zhqbLGL/9qmKsyXtt2WKs6e/dOCZg
9CGqu9gzrlWDurux3rOpm+bPZ8V5gYEEp4a0+1hDamnenuMALKkCAwEAATANBgkqhkiG9w0BAQsF
AAOCAQEAhVfFDK6nnk7N2a4XWHUBOX8vfNlp45EgyfM6fa3Ie7bsQcCdZP92U7Ft6uWzglxhAis4
zA94UXUxoV67vnN68TpEWINCzaja0OPBIabZqLq3fyGHQHG6L5uk+GYFiomeaJ7XNegmneILb4SZ
zxX1BuPeBs0tdU00lIDja4H9Vw2iuxr1l2c+xr/Yogx5ppKgEspHu9iaGDI0YS8NJJ5IzGGF/skU
EhOuWQxQun41bCPBvFgNossa6WHqTzvTLgGFpxZyHfekOL1heDM4lboiTRPCufEOazuysykUfJdm
anwhWOCArsyat3uRGVVN5dc4QWdOKr3g4Nqw+3gRbV5/nQ==
</vers:Certificate>
<vers:Certificate>MIICxDCCAaygAwIBAgIUIqcv66hcYuk4wRrbWKcW1aGtcOswDQYJKoZIhvcNAQELBQAwHDEaMBgG
A1UEAwwRRXhhbXBsZSBhdXRob3JpdHkwHhcNMjAwMTAxMDAwMDAwWhcNMjUwMTAxMDAwMDAwWjAc
MRowGAYDVQQDDBFFeGFtcGxlIGF1dGhvcml0eTCCASIwDQYJKoZIhvcNAQEBBQADggEPADCCAQoC
ggEBAOjz7SX75oVYPgsH/rRVg+QDzCuyWYr8iP3p4XC8SuUCgi89iAkd3azICVYf+EgbIK1VK586
U/5B5y+giJoRJ1R5UIEXIGZi+Ui9123xldaO8gOLeGeY7Ck9q8o9iFQXYwCofFU4FlCdcN+dYvX3
LXuxIK5om2y+1QT/A0U7mzCs3XbiAYAADuW+2aI2kbcQ77yToEoKEao76Zq9TzCZW8Mvr6Htixfh
QSWzbhM4g56U+/4KuSph5+jTEXSo9aq1qGsTx7mgzWvgOSmT0JLspESuaefSqQCNDIjQ98s4ndtF
5iDIT5UO1Q2cMimhNU4WTSe28zsQ18Q0RnTXc83TpfkCAwEAATANBgkqhkiG9w0BAQsFAAOCAQEA
Vm6xREtSc7OfCvRaWcDcSngZzj+Yy+fsu6qHtJw1tCikkrbAbr1tY3ZAaL2U3G8UzvbAzPRMslXI
Icr1+3w5C6enj+AqQw4AkOmxBIVz5v/66qvj+g86wmI6ykrcT6P3rZLAzKYuOtvRhJLIiRFPZ4j0
/UzZHUFMXrVHHXvJTXjjcPRjxaIjMIrbpcvs9DB+ot9fEXkUDwzCUyZ0tbUHQ5HUS6XWhULlvQRv
Na4Ai9Am5kuQ5KavwwW8ah7kFG6K/h3NtVx2REi7RFb3P1JZ+S3mSUHYl4phTaS9zIhs6oXr5JzL
l8jxAVVMXAO+TVyEQdT3aZu2qmIjx1+4oLtgLg==
</vers:Certificate>
</vers:CertificateBlock>
</vers:LockSignatureBlock>
<vers:SignedObject vers:VEOVersion="2.0"><vers:ObjectMetadata><vers:ObjectType>File</vers:ObjectType>
<vers:ObjectTypeDescription>A File</vers:ObjectTypeDescription>
<vers:ObjectCreationDate>2009-05-14T10:30:00+10:00</vers:ObjectCreationDate>
</vers:ObjectMetadata>
<vers:ObjectContent><vers:File><vers:FileMetadata><naa:Agent><naa:AgentType>Creator</naa:AgentType>
<naa:CorporateName>Example Water Authority</naa:CorporateName>
</naa:Agent>
<naa:RightsManagement><naa:SecurityClassification>Unclassified</naa:SecurityClassification>
<naa:AccessStatus>Open</naa:AccessStatus>
<naa:UsageCondition>Copyright State of Victoria</naa:UsageCondition>
</naa:RightsManagement>
<naa:Title><naa:SchemeType>Free text</naa:SchemeType>
<naa:SchemeName>None</naa:SchemeName>
<naa:TitleWords>Mill Creek culvert renewal</naa:TitleWords>
</naa:Title>
<naa:Function><naa:FunctionDescriptor>Drainage</naa:FunctionDescriptor>
<naa:ActivityDescriptor>Maintenance</naa:ActivityDescriptor>
</naa:Function>
<vers:Date><naa:DateTimeCreated>2009-05-14T10:30:00+10:00</naa:DateTimeCreated>
<naa:DateTimeTransacted>2009-05-14T10:30:00+10:00</naa:DateTimeTransacted>
<naa:DateTimeRegistered>2009-05-14T10:30:00+10:00</naa:DateTimeRegistered>
<vers:DateTimeClosed>2009-09-30T17:00:00+10:00</vers:DateTimeClosed>
</vers:Date>
<naa:AggregationLevel>File</naa:AggregationLevel>
<naa:ManagementHistory><vers:ManagementEvent><naa:EventDateTime>2009-05-14T10:30:00+10:00</naa:EventDateTime>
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
<vers:FileIdentifier><vers:Text>09/0114</vers:Text>
</vers:FileIdentifier>
</vers:VEOIdentifier>
</vers:FileMetadata>
</vers:File>
</vers:ObjectContent>
</vers:SignedObject>
</vers:VERSEncapsulatedObject>
